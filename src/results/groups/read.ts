// Runs the statement of a summary, and decodes its rows.

import type { Cells } from '../../engines/session.js';
import type { ColumnType } from '../../schema/column-type.js';
import type { Scalar } from '../../schema/condition.js';
import { possibleStandIns, selectGroups } from '../../sql/grouping/groups.js';
import { slotTypesOf } from '../../sql/grouping/keys.js';
import type { Matches } from '../../sql/grouping/matches.js';
import type { GroupsQuery, GroupsStatement } from '../../sql/grouping/measures.js';
import { selectRepeats } from '../../sql/grouping/stand-ins.js';
import type { PreparedSearch } from '../prepared-search.js';
import { decoderFor } from '../rows/decode.js';

/** The records to group, and the transaction to read them in. */
export type GroupSource = Matches & Pick<PreparedSearch, 'session'>;

/** The value of one key in one group. */
export interface KeyValue {
  /** As in a row's `values`. Of an array, one element. */
  readonly value: Scalar;
  /** As the database wrote it. */
  readonly text: string;
  readonly type: ColumnType;
}

export interface Group {
  /** `undefined` where the group's records have no value. */
  readonly keys: readonly (KeyValue | undefined)[];
  readonly measures: readonly unknown[];
}

/** It may ask the database first whether the rows of a small table all have different names. */
export async function statementFor(source: GroupSource, query: GroupsQuery): Promise<GroupsStatement> {
  const standIns = possibleStandIns(source, query);
  for (const [key, standIn] of standIns) {
    if (!standIn.needsDistinct) continue;
    const [[repeats] = []] = await source.session.rows(selectRepeats(source, standIn));
    if (Number(repeats) !== 0) standIns.delete(key);
  }
  return selectGroups(source, query, standIns);
}

export async function findGroups(source: GroupSource, query: GroupsQuery): Promise<Group[]> {
  return (await source.session.rows((await statementFor(source, query)).statement)).map(groupDecoder(query));
}

/** The first groups, the number of all that pass `having`, and the measures over all matching records. */
export async function findGroupsWithTotals(
  source: GroupSource,
  query: GroupsQuery,
): Promise<{ groups: Group[]; count: number; totals: readonly unknown[] }> {
  const { keys, measures } = query;
  const { statement, hasTotals } = await statementFor(source, { ...query, withTotals: true });
  const rows = await source.session.rows(statement);
  const groups = rows.map(groupDecoder(query));
  const [count = 0, ...totals] = rows[0]?.slice(keys.flatMap(slotTypesOf).length + measures.length) ?? [];
  const totalsOf = async (): Promise<readonly unknown[]> => {
    if (measures.length === 0) return [];
    if (groups[0] && keys.length === 0) return groups[0].measures;
    const whole = { keys: [], measures, computed: measures, sort: [] };
    return ((groups[0] && hasTotals ? groupDecoder(whole)(totals) : (await findGroups(source, whole))[0]) as Group)
      .measures;
  };
  return { groups, count: Number(count), totals: await totalsOf() };
}

export function groupDecoder({ keys, measures }: Pick<GroupsQuery, 'keys' | 'measures'>): (cells: Cells) => Group {
  let place = 0;
  const columnOf = (type: ColumnType) => ({ type, place: place++, decode: decoderFor(type) });
  const slots = keys.map((key) => slotTypesOf(key).map(columnOf));
  const outputs = measures.map(({ type }) => columnOf(type));
  return (cells) => ({
    keys: slots.map((own) => {
      const slot = own.find((each) => cells[each.place] !== null);
      const text = (slot && cells[slot.place]) as string;
      return slot && { value: slot.decode(text) as Scalar, text, type: slot.type };
    }),
    measures: outputs.map((output) => output.decode(cells[output.place] ?? null)),
  });
}
