import { formulaField } from '../../../query/formulas/field.js';
import { countType } from '../../../query/formulas/functions.js';
import { groupColumn } from '../../../query/search.js';
import type { QueryWords } from '../../../query/words.js';
import type { ModelView } from '../../../registry/view.js';
import type { Condition } from '../../../schema/condition.js';
import type { GroupKey } from '../../../sql/grouping/keys.js';
import { findGroups, type Group, type GroupSource } from '../read.js';

/** A part of the matching records. */
export interface Bucket {
  /** Empty for the records without a value. */
  readonly label: string;
  readonly count: number;
  /** Joined to the search with `and`, it leaves just these records. `null` for a value that no term can spell. */
  readonly condition: Condition | null;
}

/** What every facet and histogram of one search is read with. */
export interface Counting extends GroupSource {
  readonly view: ModelView;
  readonly words: QueryWords;
}

/** The summary with this key and the measure `count()`, largest groups first. */
export function countBy(counting: Counting, key: GroupKey, limit: number): Promise<Group[]> {
  const { table, plural } = counting.view.model;
  const count = formulaField(
    { kind: 'aggregate', function: 'count', over: 'group', table, plural, type: countType },
    groupColumn('measure', 0),
  );
  return findGroups(counting, {
    keys: [key],
    measures: [count],
    computed: [count],
    sort: [{ field: count, descending: true }],
    limit,
    ignoresCase: true,
  });
}
