import { inspect } from 'node:util';
import type { Table } from '../../schema/table.js';
import type { Starter } from './settings.js';

const longestLine = 100;

/** The text of a `search.ts` that registers the table. */
export function starterSource(table: Table, starter: Starter): string {
  const { searchFields, displayFields, keywordFields, deletedAt } = starter;
  const lists = Object.entries({ searchFields, displayFields, keywordFields });
  const body = [
    ...relationLines(starter),
    ...lists.flatMap(([name, entries]) => (entries.length > 0 ? listLines(name, entries) : [])),
    ...(deletedAt === undefined ? [] : querysetLines(deletedAt)),
  ];
  return [
    `import { search } from 'appsearch';`,
    '',
    `search.register(${literal(table.key)}, {`,
    ...indented(body),
    '});',
    '',
  ].join('\n');
}

function relationLines({ guessedRelations, genericRelations, unresolvedKeys }: Starter): string[] {
  const section = (comment: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [comment, ...lines] : [];
  const entries = (relations: object): string[] => Object.entries(relations).map((entry) => `${property(entry)},`);
  const unresolved = unresolvedKeys.map(
    ({ name, type, id }) => `// ${property([name, { generic: { type, id, targets: { a_table: 'ItsType' } } }])},`,
  );
  const lines = [
    ...section(
      '// Guessed from the names of the columns, since no foreign key declares them.',
      entries(guessedRelations),
    ),
    ...section('// Generic relations, for the types that a sample of the rows has.', entries(genericRelations)),
    ...section('// To follow these columns, list the tables that they point to.', unresolved),
  ];
  return lines.length > 0 ? ['relations: {', ...indented(lines), '},'] : [];
}

function querysetLines(column: string): string[] {
  return [
    '// Leaves out the records that are marked as deleted. Remove it to search those too.',
    'getQueryset(builder) {',
    `  builder.whereNull(${literal(column)});`,
    '},',
  ];
}

function listLines(name: string, entries: readonly unknown[]): string[] {
  const line = `${property([name, entries])},`;
  if (line.length + 2 <= longestLine) return [line];
  return [`${name}: [`, ...indented(entries.map((entry) => `${literal(entry)},`)), '],'];
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function property([key, value]: readonly [string, unknown]): string {
  return `${/^[a-z]\w*$/i.test(key) ? key : literal(key)}: ${literal(value)}`;
}

function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value === 'object' && value !== null) return `{ ${Object.entries(value).map(property).join(', ')} }`;
  // These two end a line in JavaScript, and so would end a comment.
  return inspect(value, { breakLength: Infinity }).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}
