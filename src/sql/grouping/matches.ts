import type { Check } from '../../query/search.js';
import type { Source } from '../../registry/field.js';
import { bind } from '../binding.js';
import type { Operand } from '../dialect.js';
import { anyOf, join, type Sql, sql, verbatim } from '../fragment.js';
import { anyCheck, hopsAlong, type TermAnalysis } from '../lower.js';
import { and, not } from '../predicate.js';
import { columnAt, joinsOf, tableOf, whereClause } from '../rows.js';
import { type LoweredSearch, type Plan, planConditions, selectCount } from '../statements.js';
import { canRepeat, eachValue, groupColumns, selectFrequent, type TypedSources } from './values.js';

/** The records that a search finds, and how to find them. */
export interface Matches {
  readonly lowered: LoweredSearch;
  readonly plan: Plan;
}

/**
 * Whether the records without a value come out of the same statement, as the group NULL. An expression is left out,
 * because one such as coalesce() has a value even where the related row is absent.
 */
export function groupsAbsence(typedSources: TypedSources): boolean {
  const isPlain = ({ path, attribute }: Source): boolean =>
    !attribute.jsonPath && !(attribute.expression && path.length > 0);
  return !canRepeat(typedSources) && typedSources.sources.every(isPlain);
}

/** Each value, and the number of matching records that have it. */
export function selectFacet(matches: Matches, typedSources: TypedSources, limit: number): Sql {
  const { compiler } = matches.lowered;
  const rows = valuesOf(matches, typedSources, (value) => groupColumns(compiler, value));
  return selectFrequent(compiler, { type: typedSources.type, ...rows, limit });
}

/** The number of matching records that pass none of the checks. */
export function selectLacking({ lowered, plan }: Matches, checks: readonly Check[], termAnalysis: TermAnalysis): Sql {
  const { newRow } = lowered.compiler;
  const having = bind(anyCheck(checks, { row: lowered.root, depth: 0, newRow, termAnalysis }), newRow);
  return selectCount(lowered, { ...plan, where: and([plan.where, not(having)]) });
}

/** The least and the greatest of the values that lie within these bounds. */
export function selectExtremes(
  matches: Matches,
  typedSources: TypedSources,
  [least, greatest]: readonly [string, string],
): Sql {
  const { compiler } = matches.lowered;
  const { dialect } = compiler;
  const { rows } = valuesOf(matches, typedSources, ({ value }) => sql`${value} AS v`);
  const range = {
    kind: 'range',
    from: { value: least, inclusive: true },
    to: { value: greatest, inclusive: false },
  } as const;
  const { type } = typedSources;
  const extremes = [sql`min(v)`, sql`max(v)`].map((value) => dialect.output({ value, type }));
  return sql`SELECT ${join(extremes)} FROM (${rows}) AS _rows WHERE ${dialect.test({ value: sql`v`, type }, range, compiler)}`;
}

/** By the number of edges that are not above a value, the number of matching records with such a value. */
export function selectHistogram(matches: Matches, typedSources: TypedSources, edges: readonly string[]): Sql {
  const { compiler } = matches.lowered;
  const { dialect } = compiler;
  const placeOf = (value: Operand): Sql => {
    const side = (end: 'from' | 'to', index: number): Sql =>
      dialect.test(value, { kind: 'range', [end]: { value: edges[index], inclusive: end === 'from' } }, compiler);
    const among = (low: number, high: number): Sql => {
      const middle = (low + high) >> 1;
      if (low === high) return verbatim(low);
      return sql`CASE WHEN ${side('to', middle)} THEN ${among(low, middle)} ELSE ${among(middle + 1, high)} END`;
    };
    // NaN lies on neither side of an edge.
    const isOrdered = anyOf([side('from', 0), side('to', 0)]);
    const present = dialect.test(value, { kind: 'present' }, compiler);
    return sql`CASE WHEN ${isOrdered} THEN ${among(0, edges.length)} WHEN ${present} THEN -1 END AS g`;
  };
  const rows = valuesOf(matches, typedSources, placeOf);
  return selectFrequent(compiler, { type: { kind: 'integer', native: '' }, ...rows, limit: edges.length + 3 });
}

/** A row for each value of each matching record. Where a record can have several, `distinctBy` names its key. */
function valuesOf(
  { lowered, plan }: Matches,
  typedSources: TypedSources,
  select: (value: Operand) => Sql,
): { rows: Sql; distinctBy: Sql[] } {
  const { compiler, root } = lowered;
  const { dialect } = compiler;
  const withAbsent = groupsAbsence(typedSources);
  const records = canRepeat(typedSources)
    ? identified(lowered, plan)
    : { from: tableOf(compiler, root), where: planConditions(lowered, plan), key: [] };
  const distinctBy = records.key.map((_, index) => sql`k${verbatim(index)}`);
  const key = records.key.map((value, index) => sql`${value} AS k${verbatim(index)}`);

  const selects = typedSources.sources.map((source) => {
    const hops = hopsAlong(root, source.path, compiler.newRow);
    const each = eachValue(compiler, hops.at(-1)?.row ?? root, source);
    const from = sql`${records.from}${joinsOf(compiler, hops, withAbsent ? 'LEFT JOIN' : 'JOIN')}${each.join}`;
    const present = withAbsent ? [] : [dialect.test(each.element, { kind: 'present' }, compiler)];
    return sql`SELECT ${join([select(each.element), ...key])} FROM ${from}${whereClause([...records.where, ...present])}`;
  });
  return { rows: join(selects, ' UNION ALL '), distinctBy };
}

/** The matching records with something to tell them apart by. Without a key they are numbered. */
function identified(lowered: LoweredSearch, plan: Plan): { from: Sql; where: Sql[]; key: Sql[] } {
  const { compiler, root } = lowered;
  const { dialect } = compiler;
  const [from, where] = [tableOf(compiler, root), planConditions(lowered, plan)];
  const key = root.table.primaryKey.map((name) => columnAt(compiler, root, name).value);
  if (key.length > 0) return { from, where, key };

  const columns = root.table.columns.map(({ name }) => columnAt(compiler, root, name));
  const number = sql`row_number() OVER (ORDER BY ${join(columns.map(dialect.sortable))})`;
  const numbered = sql`SELECT ${join(columns.map(({ value }) => value))}, ${number} AS _number FROM ${from}${whereClause(where)}`;
  const row = dialect.name(root.alias);
  return { from: sql`(${numbered}) AS ${row}`, where: [], key: [sql`${row}._number`] };
}
