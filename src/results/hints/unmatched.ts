import { foldText } from '../../query/same-text.js';
import type { Criterion, FieldCriterion, Search } from '../../query/search.js';
import { readTerm } from '../../query/terms.js';
import type { Field } from '../../registry/field.js';
import { isNumeric } from '../../schema/column-type.js';
import type { Scalar } from '../../schema/condition.js';
import type { Problem } from '../../schema/errors.js';
import { withDeadline } from '../../service/deadline.js';
import type { RequestContext } from '../../service/request-context.js';
import { readFacets } from '../groups/facets.js';
import { readPage } from '../rows/page.js';
import { isPartialFailure } from '../several-reads.js';

/** The values of one "is one of" list that no record has. */
export interface Unmatched {
  /** Where the list stands in the query. */
  readonly path: Problem['path'];
  readonly values: readonly string[];
}

/**
 * Judges each list alone, against all records that this user may see: a value that only the search's other conditions
 * rule out is no mistake. A list that cannot be judged within `limits.hintBudget` is left out.
 */
export async function unmatchedValues(given: RequestContext, search: Search): Promise<Unmatched[]> {
  const ctx = withDeadline(given, given.service.settings.limits.hintBudget);
  const lists: Unmatched[] = [];
  for (const { field, terms, at } of listsIn(search.where)) {
    try {
      const values = await unmatchedOf(ctx, search, field, [...new Set(terms.map(String))]);
      if (values.length > 0) lists.push({ path: at, values });
    } catch (error) {
      if (!isPartialFailure(error)) throw error;
    }
  }
  return lists;
}

/** The lists that people expect to find each value of. Those under a negation, and in a named filter, are not. */
function listsIn(criterion: Criterion | undefined): (FieldCriterion & { field: Field })[] {
  if (!criterion) return [];
  if ('parts' in criterion) return criterion.parts.flatMap(listsIn);
  if (criterion.kind === 'relation') {
    return criterion.match === 'any' ? listsIn(criterion.where).filter(({ field }) => field.path.length > 0) : [];
  }
  if (criterion.kind !== 'field' || criterion.operator.name !== 'in' || criterion.terms.length < 2) return [];
  const { field } = criterion;
  return field.kind === 'field' ? [{ ...criterion, field }] : [];
}

async function unmatchedOf(
  ctx: RequestContext,
  { view, timeZone }: Search,
  field: Field,
  terms: readonly string[],
): Promise<string[]> {
  const searchFor = (value: readonly Scalar[]): Promise<Search> =>
    ctx.check({ model: view.model.key, where: { field: field.key, op: 'in', value }, timeZone });

  // One statement gives the values that occur, which settles nearly every term.
  const { settings } = ctx.service;
  const limits = { ...settings.limits, facetValues: Math.max(2 * terms.length, settings.limits.facetValues) };
  const widened = { ...ctx, service: { ...ctx.service, settings: { ...settings, limits } } };
  const { facets } = await readFacets(widened, { ...(await searchFor(terms)), facets: [field] });
  const occurring = new Set(
    facets[field.key]?.flatMap(({ value }) => (value === null ? [] : comparable(field, String(value)))),
  );
  const reading = { locale: settings.locale, timeZone, now: new Date() };
  const doubtful = terms.filter((term) => {
    const read = readTerm(term, field.type.element ?? field.type, field.choices, reading);
    return !occurring.has(comparable(field, read.ok ? read.value.start : term));
  });

  // The database has the last word on the rest, since a term such as a day matches values that are spelt otherwise.
  const confirmed = async (some: readonly string[]): Promise<string[]> => {
    const { rows } = await readPage(
      ctx,
      { ...(await searchFor(some)), columns: [field], limit: 1, count: 'none' },
      { preview: true, withoutUrl: true },
    );
    if (rows.length === 0) return [...some];
    const half = some.length >> 1;
    return half === 0 ? [] : [...(await confirmed(some.slice(0, half))), ...(await confirmed(some.slice(half)))];
  };
  return doubtful.length > 0 ? confirmed(doubtful) : [];
}

function comparable({ type }: Field, text: string): string {
  return isNumeric(type) && text.includes('.') ? text.replace(/\.?0*$/, '') : foldText(text);
}
