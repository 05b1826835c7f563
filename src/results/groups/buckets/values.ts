import type { QueryLimits } from '../../../query/limits.js';
import type { Field } from '../../../registry/field.js';
import { labelOf } from '../../names/value-labels.js';
import { conditionOfGroup } from '../conditions.js';
import { namesOfKeys } from '../labels.js';
import { type Bucket, type Counting, countBy } from './bucket.js';

export interface ValueBucket extends Bucket {
  /** As in a row's `values`. Of an array, one element. */
  readonly value: unknown;
}

/** The field's most frequent values. Spellings that `eq` does not tell apart, such as Red and red, are one value. */
export async function valueBuckets(counting: Counting, field: Field, limits: QueryLimits): Promise<ValueBucket[]> {
  const groups = await countBy(counting, { field }, limits.facetValues);
  const [names] = await namesOfKeys(counting, counting.view, [field], groups);
  return groups.map(({ keys, keys: [key], measures: [count] }) => ({
    value: key?.value ?? null,
    label: key ? (names?.get(key.text) ?? labelOf(key.value, field, counting.words)) : '',
    count: Number(count),
    condition: conditionOfGroup([field], keys, limits),
  }));
}
