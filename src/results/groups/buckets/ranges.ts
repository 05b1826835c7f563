import type { PeriodKind } from '../../../query/values/period.js';
import type { Field } from '../../../registry/field.js';
import { isNumeric } from '../../../schema/column-type.js';
import { rangeNumber, selectExtremes } from '../../../sql/grouping/ranges.js';
import { conditionOfKeys } from '../conditions.js';
import { type Bucket, type Counting, countBy } from './bucket.js';
import { dateScale } from './date-scale.js';
import { numberScale } from './number-scale.js';
import type { Range } from './scale.js';

export interface RangeBucket extends Bucket {
  /** `null` at an open end. Both are `null` for the records without a value. */
  readonly from: string | null;
  /** Not included. */
  readonly to: string | null;
}

/** Ranges in order, the empty ones between included, and last the records without a value. */
export async function rangeBuckets(counting: Counting, field: Field): Promise<RangeBucket[]> {
  const { type } = field;
  const { session, lowered } = counting;
  const scale = isNumeric(type)
    ? numberScale(type.kind === 'integer')
    : dateScale(type.kind as PeriodKind, lowered.compiler.timeZone);
  const [[least, greatest] = []] = await session.rows(selectExtremes(counting, field, scale.bounds));
  const ranges = least && greatest ? scale.rangesOver(least, greatest) : [];
  const [first, last] = [ranges[0], ranges.at(-1)];
  const edges = first ? [first.from, ...ranges.map(({ to }) => to)].map(scale.valueAt) : [scale.bounds[0]];
  const groups = await countBy(counting, { field, bucket: rangeNumber(lowered.compiler, edges) }, edges.length + 3);
  const countAt = (place?: number): number =>
    Number(groups.find(({ keys: [key] }) => key?.value === place)?.measures[0] ?? 0);

  const buckets = (first && last ? [below(first), ...ranges, above(last)] : []).flatMap(
    ({ condition: about, ...range }, place): RangeBucket[] => {
      const count = countAt(place);
      // A field with choices has no operators for a range.
      const condition = field.choices ? null : conditionOfKeys([{ field, about }]);
      return count > 0 || (range.from && range.to) ? [{ ...range, count, condition }] : [];
    },
  );
  const lacking = { from: null, to: null, label: '', count: countAt(), condition: conditionOfKeys([{ field }]) };
  return lacking.count > 0 ? [...buckets, lacking] : buckets;
}

type OpenRange = Pick<RangeBucket, 'from' | 'to'> & Pick<Range, 'label' | 'condition'>;

function below({ from: edge }: Range): OpenRange {
  return { from: null, to: edge, label: `< ${edge}`, condition: (field) => ({ field, op: 'lt', value: edge }) };
}

function above({ to: edge }: Range): OpenRange {
  return { from: edge, to: null, label: `≥ ${edge}`, condition: (field) => ({ field, op: 'gte', value: edge }) };
}
