import type { QueryLimits } from '../../../query/limits.js';
import { textError } from '../../../query/terms.js';
import { checksFor } from '../../../query/value-tests.js';
import type { Field } from '../../../registry/field.js';
import type { Condition, Scalar } from '../../../schema/condition.js';
import { isMany } from '../../../schema/relations.js';
import { groupsAbsence, selectFacet } from '../../../sql/grouping/matches.js';
import { selectNamed } from '../../../sql/grouping/occurrences.js';
import { type TypedSources, typedSourcesOf } from '../../../sql/grouping/values.js';
import { labelOf, namedRecord, recordsBehind } from '../../names/value-labels.js';
import { decoderFor } from '../../rows/decode.js';
import { type Bucket, type Counting, inOwnScope, lackingBucket } from './bucket.js';

export interface ValueBucket extends Bucket {
  /** As in a row's `values`. Of an array, one element. */
  readonly value: unknown;
}

/** The field's most frequent values. Spellings that `eq` does not tell apart, such as Red and red, are one value. */
export async function valueBuckets(counting: Counting, field: Field, limits: QueryLimits): Promise<ValueBucket[]> {
  const buckets: ValueBucket[] = [];
  let absent: number | undefined;
  for (const typedSources of typedSourcesOf(field)) {
    const rows = await counting.session.rows(selectFacet(counting, typedSources, limits.facetValues));
    if (groupsAbsence(typedSources)) absent = Number(rows.find(([text]) => text === null)?.[1] ?? 0);
    const found = rows.flatMap(([text, count]) => (typeof text === 'string' ? { text, count: Number(count) } : []));
    const names = await namesOf(
      counting,
      field,
      found.map(({ text }) => text),
    );
    for (const { text, count } of found) {
      const value = decoderFor(typedSources.type)(text) as Scalar;
      const isSpellable = text.length <= limits.termLength && !textError(text) && isTerm(field, value);
      const label = names.get(text) ?? labelOf(value, field, counting.words);
      buckets.push({ value, label, count, condition: isSpellable ? having(field, typedSources, value) : null });
    }
  }
  const lacking = await lackingBucket(counting, field, absent);
  if (lacking) buckets.push({ value: null, ...lacking });
  return buckets.sort((a, b) => b.count - a.count).slice(0, limits.facetValues);
}

async function namesOf(
  { session, lowered, view }: Counting,
  field: Field,
  keys: string[],
): Promise<Map<string, string>> {
  const named = recordsBehind(view, field);
  if (!named || keys.length === 0) return new Map();
  const demand = { attributes: [named.key], test: { kind: 'oneOf', values: keys } } as const;
  const rows = await session.rows(selectNamed(lowered, named, [demand], { limit: keys.length }));
  return new Map(rows.map(namedRecord).map(({ value, label }) => [value, label]));
}

/** Not so NaN, `infinity`, or a value that is missing from the configured choices. */
function isTerm(field: Field, value: Scalar): boolean {
  return Array.isArray(checksFor(field, 'eq', [value], { timeZone: 'UTC', now: new Date(), language: '' }));
}

function having(field: Field, { sources }: TypedSources, value: Scalar): Condition {
  const inJsonList = sources.some(({ attribute }) => attribute.jsonPath && attribute.type.element);
  // Inside JSON "contains" would match parts of texts too, and columns behind different relations have no scope in common.
  if (inJsonList || (field.many && !isMany(field.path))) return { field: field.key, op: 'all_of', value: [value] };
  return inOwnScope(field, (key) => ({ field: key, op: field.type.element ? 'contains' : 'eq', value }));
}
