import { isTextArray } from '../../../schema/column-type.js';
import type { Table } from '../../../schema/table.js';
import type { Dialect } from '../../../sql/dialect.js';
import { sql } from '../../../sql/fragment.js';
import { remembered } from '../../../sql/planning/estimates.js';
import { columnsOfNeed, type IndexAdvice, type IndexNeed, indexName, titleOfNeed } from '../../indexing.js';
import type { Session } from '../../session.js';
import type { Installation } from '../installation.js';
import { literal, name } from '../quoting.js';
import { definitionOf, exampleOf, qualified } from './definitions.js';
import { briefly, storedVector } from './stored-vector.js';

interface PlanNode {
  readonly 'Relation Name'?: string;
  readonly 'Node Type': string;
  readonly 'Index Cond'?: string;
  readonly 'Recheck Cond'?: string;
  readonly Plans?: readonly PlanNode[];
}

type Relation = Pick<Table, 'schema' | 'name'>;

export async function advise(
  session: Session,
  dialect: Dialect,
  present: Installation,
  needs: readonly IndexNeed[],
): Promise<IndexAdvice[]> {
  await session.rows(sql`SET LOCAL enable_seqscan = off`);
  const schema = (await session.rows(sql`SELECT current_schema()`))[0]?.[0] ?? 'public';
  const installation = {
    ...present,
    trigram: present.trigram ?? schema,
    unaccent: present.unaccent ?? schema,
    indexedUnaccent: present.indexedUnaccent ?? schema,
    indexedArrayText: present.indexedArrayText ?? schema,
  };
  const ours = await session.rows(sql`
    SELECT c.relname FROM pg_index i JOIN pg_class c ON c.oid = i.indexrelid
    WHERE i.indisvalid AND c.relname LIKE 'appsearch%'`);
  const built = new Set(ours.map(([index]) => index));
  const factsOf = remembered((table: Table) => session.facts(table));

  const isMet = async (need: IndexNeed): Promise<boolean> => {
    if (need.kind === 'key' || need.kind === 'order') {
      const { ordered } = await factsOf(need.table);
      return ordered.some((columns) =>
        need.columns.every((column) => columns.slice(0, need.columns.length).includes(column)),
      );
    }
    if ((need.kind === 'document' && need.storeIn) || (!present.indexedUnaccent && usesAccents(need))) return false;
    if (!present.indexedArrayText && isOnArray(need)) return false;
    // PostgreSQL itself is the judge of what is equivalent: any name, method, column order or spelling will do.
    const row = name('t');
    const example = exampleOf(need as Parameters<typeof exampleOf>[0], dialect, row);
    // No index holds `ctid`, so none is read whole in place of the table.
    const [[json] = []] = await session.rows(
      sql`EXPLAIN (FORMAT JSON) SELECT ctid FROM ${dialect.table(need.table)} AS ${row} WHERE ${example}`,
    );
    return readsOnlyByIndex(JSON.parse(json ?? '')[0].Plan);
  };

  const missing: IndexNeed[] = [];
  for (const need of needs) if (!(await isMet(need))) missing.push(need);

  const advice = prerequisites(missing, present, installation);
  for (const need of missing) {
    const definition = definitionOf(need, installation);
    const partitions = need.table.kind === 'partitioned' ? await partitionsOf(session, need.table) : undefined;
    const nameFor = (relation: Relation): string =>
      indexName(relation.name, [...columnsOfNeed(need), need.kind], definition);
    const drop = (relation: Relation, how: string): string =>
      `DROP INDEX ${how}IF EXISTS ${qualified({ ...relation, name: nameFor(relation) })}`;
    const create = (relation: Relation, how: string): string =>
      `CREATE INDEX ${how}${name(nameFor(relation)).text} ON ${qualified(relation)} ${definition}`;
    // An interrupted build leaves an invalid index under the same name.
    const up = (partitions ?? [need.table])
      .filter((relation) => !partitions || !built.has(nameFor(relation)))
      .flatMap((relation) => [drop(relation, 'CONCURRENTLY '), create(relation, 'CONCURRENTLY ')]);
    // The parent's index adopts those of its partitions, and builds nothing.
    if (partitions) up.push(briefly(create(need.table, 'IF NOT EXISTS ')));
    const column =
      need.kind === 'document' && need.storeIn ? storedVector(need, need.storeIn, installation) : undefined;
    advice.push({
      title:
        titleOfNeed(need) +
        (need.kind === 'document' && need.storeIn ? `, stored in the new column "${need.storeIn}"` : ''),
      serves: need.serves,
      up: [...(column?.up ?? []), ...up, `ANALYZE ${qualified(need.table)}`],
      down: [drop(need.table, partitions ? '' : 'CONCURRENTLY '), ...(column?.down ?? [])],
    });
  }
  return advice;
}

function usesAccents(need: IndexNeed): boolean {
  if (need.kind === 'document') return need.ignoreAccents && !need.document.stored;
  return 'column' in need && need.ignoreAccents && need.column.type.kind !== 'tsvector';
}

function isOnArray(need: IndexNeed): boolean {
  return 'column' in need && isTextArray(need.column.type);
}

/** Extensions stay when a migration is rolled back, since other things may have come to use them. */
function prerequisites(
  missing: readonly IndexNeed[],
  present: Installation,
  wanted: Required<Pick<Installation, 'trigram' | 'unaccent' | 'indexedUnaccent' | 'indexedArrayText'>>,
): IndexAdvice[] {
  const item = (title: string, needs: readonly IndexNeed[], up: string[]): IndexAdvice[] =>
    needs.length > 0 ? [{ title, serves: [...new Set(needs.flatMap(({ serves }) => serves))], up, down: [] }] : [];
  const extension = (which: string, schema: string): string =>
    `CREATE EXTENSION IF NOT EXISTS ${which} SCHEMA ${name(schema).text}`;
  const unaccent = `${name(wanted.unaccent).text}.unaccent`;
  return [
    ...item('the extension pg_trgm', present.trigram ? [] : missing.filter(({ kind }) => kind === 'substring'), [
      extension('pg_trgm', wanted.trigram),
    ]),
    ...item(
      'the function appsearch_unaccent, which an index can hold',
      present.indexedUnaccent ? [] : missing.filter(usesAccents),
      [
        extension('unaccent', wanted.unaccent),
        `CREATE OR REPLACE FUNCTION ${name(wanted.indexedUnaccent).text}.appsearch_unaccent(text) RETURNS text ` +
          `LANGUAGE sql IMMUTABLE PARALLEL SAFE STRICT AS $appsearch$ SELECT ${unaccent}(${literal(unaccent).text}::regdictionary, $1) $appsearch$`,
      ],
    ),
    ...item(
      'the function appsearch_text, with which an index can hold an array',
      present.indexedArrayText ? [] : missing.filter(isOnArray),
      [
        `CREATE OR REPLACE FUNCTION ${name(wanted.indexedArrayText).text}.appsearch_text(text[]) RETURNS text ` +
          'LANGUAGE sql IMMUTABLE PARALLEL SAFE STRICT AS $appsearch$ SELECT $1::text $appsearch$',
      ],
    ),
  ];
}

function readsOnlyByIndex(node: PlanNode): boolean {
  if (node['Relation Name'] === undefined) return (node.Plans ?? []).every(readsOnlyByIndex);
  return node['Node Type'] === 'Foreign Scan' || (node['Index Cond'] ?? node['Recheck Cond']) !== undefined;
}

/** The partitions that hold rows on this server. */
async function partitionsOf(session: Session, table: Table): Promise<Relation[]> {
  const rows = await session.rows(sql`
    SELECT n.nspname, c.relname FROM pg_partition_tree(format('%I.%I', ${table.schema}::text, ${table.name}::text)::regclass) p
    JOIN pg_class c ON c.oid = p.relid JOIN pg_namespace n ON n.oid = c.relnamespace WHERE c.relkind = 'r' ORDER BY 1, 2`);
  return rows.map(([schema, partition]) => ({ schema: schema ?? '', name: partition ?? '' }));
}
