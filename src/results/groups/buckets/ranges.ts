import type { PeriodKind } from '../../../query/values/period.js';
import type { Field } from '../../../registry/field.js';
import { isNumeric } from '../../../schema/column-type.js';
import { groupsAbsence, selectExtremes, selectHistogram } from '../../../sql/grouping/matches.js';
import { type Bucket, type Counting, inOwnScope, lackingBucket } from './bucket.js';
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
  const { type, sources } = field;
  const { session, lowered } = counting;
  const typedSources = { type, sources };
  const scale = isNumeric(type)
    ? numberScale(type.kind === 'integer')
    : dateScale(type.kind as PeriodKind, lowered.compiler.timeZone);
  const [[least, greatest] = []] = await session.rows(selectExtremes(counting, typedSources, scale.bounds));
  const ranges = least && greatest ? scale.rangesOver(least, greatest) : [];

  const buckets: RangeBucket[] = [];
  let absent: number | undefined;
  const [first, last] = [ranges[0], ranges.at(-1)];
  if (first && last) {
    const edges = [first.from, ...ranges.map(({ to }) => to)].map(scale.valueAt);
    const rows = await session.rows(selectHistogram(counting, typedSources, edges));
    const countAt = (place: string | null): number => Number(rows.find(([other]) => other === place)?.[1] ?? 0);
    if (groupsAbsence(typedSources)) absent = countAt(null);
    for (const [place, { condition, ...range }] of [below(first), ...ranges, above(last)].entries()) {
      const count = countAt(String(place));
      // A field with choices has no operators for a range.
      const narrowing = field.choices ? null : inOwnScope(field, condition);
      if (count > 0 || (range.from && range.to)) buckets.push({ ...range, count, condition: narrowing });
    }
  }
  const lacking = await lackingBucket(counting, field, absent);
  return lacking ? [...buckets, { from: null, to: null, ...lacking }] : buckets;
}

type OpenRange = Pick<RangeBucket, 'from' | 'to'> & Pick<Range, 'label' | 'condition'>;

function below({ from: edge }: Range): OpenRange {
  return { from: null, to: edge, label: `< ${edge}`, condition: (field) => ({ field, op: 'lt', value: edge }) };
}

function above({ to: edge }: Range): OpenRange {
  return { from: edge, to: null, label: `≥ ${edge}`, condition: (field) => ({ field, op: 'gte', value: edge }) };
}
