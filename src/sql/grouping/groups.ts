// The statement of a summary. Facets and histograms are summaries with one key and the measure `count()`.

import { groupColumn } from '../../query/search.js';
import type { Field } from '../../registry/field.js';
import { conditionsOf } from '../conditions.js';
import { join, nothing, type Sql, sql, verbatim } from '../fragment.js';
import { aggregatesIn } from '../predicate.js';
import { type Compiler, whereClause } from '../rows.js';
import { type GroupKey, slotTypesOf } from './keys.js';
import type { Matches } from './matches.js';
import {
  type GroupsQuery,
  type GroupsStatement,
  lowerMeasures,
  type SlotColumns,
  selectMeasured,
  slotsIn,
} from './measures.js';
import { type StandIn, standInsFor } from './stand-ins.js';

/** The stand-ins that could serve. Each that `needsDistinct` must be checked with `selectRepeats` before it is used. */
export function possibleStandIns(matches: Matches, { keys, computed }: GroupsQuery): Map<GroupKey, StandIn> {
  return standInsFor(
    matches,
    keys,
    lowerMeasures(matches, computed, matches.lowered.newLowering()).flatMap(aggregatesIn),
  );
}

/** Each row has the slots of every key, the listed measures, and if asked for the number of groups and the totals. */
export function selectGroups(
  matches: Matches,
  query: GroupsQuery,
  standIns: ReadonlyMap<GroupKey, StandIn>,
): GroupsStatement {
  const { compiler, root, newLowering } = matches.lowered;
  const { dialect } = compiler;
  const { keys, measures, limit } = query;
  const { statement: groups, hasTotals } = selectMeasured(matches, query, standIns);
  const row = { alias: '_groups', table: { ...root.table, columns: [], primaryKey: [] } };
  const alias = dialect.name(row.alias);
  const slots = slotsIn(alias, keys.map(slotTypesOf));
  const shown = ({ type }: Field, name: string): Sql =>
    dialect.output({ value: sql`${alias}.${verbatim(name)}`, type });
  const outputs = [
    ...slots.flat().map(({ spelling, ...slot }) => spelling ?? dialect.output(slot)),
    ...measures.map((measure, index) => shown(measure, groupColumn('measure', index))),
    ...(query.withTotals ? [sql`count(*) OVER ()`] : []),
    ...(hasTotals ? measures.map((measure, index) => shown(measure, `total${index}`)) : []),
  ];
  const having = conditionsOf(compiler, newLowering().lowerWhere(query.having, row, 0), new Map());
  // The LIMIT keeps `having` out of the subquery. MariaDB would copy it there, and its copy of a zone's offsets is NULL.
  const fence = query.having ? sql` LIMIT 9223372036854775807` : nothing;
  const sliced = limit === undefined ? nothing : sql` LIMIT ${verbatim(limit)}`;
  const ordered = orderClause(compiler, alias, slots, query);
  return {
    statement: sql`SELECT ${join(outputs)} FROM (${groups}${fence}) AS ${alias}${whereClause(having)}${ordered}${sliced}`,
    hasTotals,
  };
}

function orderClause(
  { dialect }: Compiler,
  alias: Sql,
  slots: readonly SlotColumns[][],
  { sort, ignoresCase }: GroupsQuery,
): Sql {
  const byKey = new Map(
    slots.map((own, index) => [
      groupColumn('key', index),
      own.flatMap(({ value, spelling }) => (spelling && !ignoresCase ? [spelling, value] : value)),
    ]),
  );
  const asked = sort.map(({ field, descending }) => ({ name: field.sources[0].attribute.name, descending }));
  const ties = [...byKey.keys()]
    .filter((name) => !asked.some((key) => key.name === name))
    .map((name) => ({ name, descending: false }));
  const terms = [...asked, ...ties].flatMap(({ name, descending }) =>
    (byKey.get(name) ?? [sql`${alias}.${verbatim(name)}`]).map((value) => dialect.orderTerm(value, descending, 'last')),
  );
  return slots.length > 0 ? sql` ORDER BY ${join(terms)}` : nothing;
}
