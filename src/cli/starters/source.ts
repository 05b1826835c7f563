import { inspect } from 'node:util';
import { defaultFields } from '../../registry/entries.js';
import type { Graph } from '../../registry/graph.js';
import { resolveKey } from '../../registry/paths.js';
import { readKeywordField } from '../../registry/resolve.js';
import type { Relation } from '../../schema/relations.js';
import type { Table } from '../../schema/table.js';

const MOST_COLUMNS_SHOWN = 8;

/** A `search.ts` that offers a table's columns, and the names of its related records. */
export function starterSource(graph: Graph, table: Table): string {
  const own = defaultFields(graph, table).filter(({ type }) => type.kind !== 'tsvector');
  const related = graph
    .nodeOf(table)
    .relations.filter(({ target }) => !isJunction(target))
    .map((relation) => ({ relation, names: namingKeys(graph, table, relation) }))
    .filter(({ names }) => names.length > 0);

  const shown = own.map(({ key }) => {
    const parent = related.find(({ relation }) => !relation.many && relation.steps[0]?.near.join() === key);
    return parent && !table.primaryKey.includes(key) ? `${parent.relation.name}.${parent.names[0]}` : key;
  });
  const settings = {
    searchFields: [...own.map(({ key }) => key), ...related.map(({ relation, names }) => ({ [relation.name]: names }))],
    displayFields: shown.slice(0, MOST_COLUMNS_SHOWN),
    keywordFields: own
      .filter(({ key, type }) => type.kind === 'text' && readKeywordField(key).key === key)
      .map(({ key }) => key),
  };
  const lines = Object.entries(settings).flatMap(([name, entries]) => (entries.length > 0 ? list(name, entries) : []));
  return [
    `import { search } from 'appsearch';`,
    '',
    `search.register(${literal(table.key)}, {`,
    ...lines,
    '});',
    '',
  ].join('\n');
}

/** A table that only links two others. It is searched through them. */
export function isJunction({ columns, foreignKeys, primaryKey }: Table): boolean {
  const keys = new Set([...primaryKey, ...foreignKeys.flatMap((key) => key.columns)]);
  return foreignKeys.length === 2 && columns.every(({ name }) => keys.has(name));
}

function namingKeys(graph: Graph, table: Table, { name, target }: Relation): string[] {
  const fields = defaultFields(graph, target).filter(
    ({ key }) => resolveKey(graph, table, `${name}.${key}`)?.kind === 'field',
  );
  const texts = fields.filter(({ type }) => type.kind === 'text');
  const named = texts.filter(({ key }) => /name|title/i.test(key));
  return (named.length > 0 ? named.slice(0, 3) : [...texts, ...fields].slice(0, 1)).map(({ key }) => key);
}

function list(name: string, entries: readonly unknown[]): string[] {
  const line = `  ${name}: [${entries.map(literal).join(', ')}],`;
  return line.length <= 100 ? [line] : [`  ${name}: [`, ...entries.map((entry) => `    ${literal(entry)},`), '  ],'];
}

function literal(value: unknown): string {
  return Array.isArray(value) ? `[${value.map(literal).join(', ')}]` : objectOrText(value);
}

function objectOrText(value: unknown): string {
  if (typeof value === 'string') return inspect(value, { breakLength: Infinity });
  const [[key, inner]] = Object.entries(value as object) as [[string, unknown]];
  return `{ ${/^[a-z]\w*$/i.test(key) ? key : literal(key)}: ${literal(inner)} }`;
}
