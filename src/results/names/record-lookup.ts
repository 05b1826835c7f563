import { everyRecord } from '../../query/check-query.js';
import { readTerm, textError } from '../../query/terms.js';
import type { Choice } from '../../registry/field.js';
import type { ModelView } from '../../registry/view.js';
import type { RequestContext } from '../../service/request-context.js';
import { type Demand, type Named, selectNamed } from '../../sql/grouping/occurrences.js';
import { runSearch } from '../prepared-search.js';
import { namedRecord } from './value-labels.js';

export type { Named };

/** The operators whose terms are whole keys, and so stand for records. */
export const namingOperators: readonly string[] = ['eq', 'ne', 'in', 'not_in', 'all_of'];

/** Several records may share a name, but a few of them are enough to tell that they do. */
const namesakes = 5;

/** Whether a term is a valid value of the records' key. */
export function isKeyOf(named: Named, term: string): boolean {
  return keyFrom(named, term) !== undefined;
}

/** Where keys are texts, only the data can tell a key from a name. */
export function mayBeName(named: Named, term: string): boolean {
  return named.key.type.kind === 'text' || !isKeyOf(named, term);
}

function keyFrom({ key }: Named, term: string): string | undefined {
  const reading = readTerm(term, key.type, undefined, { timeZone: 'UTC', now: new Date() });
  return reading.ok ? reading.value.start : undefined;
}

/**
 * The keys and names of the related records that have one of the terms as their key, or as their whole name where that is
 * one text column. Only records that one of this user's rows points to are found.
 */
export async function recordsWith(
  ctx: RequestContext,
  view: ModelView,
  named: Named,
  terms: readonly string[],
): Promise<Choice[]> {
  const { settings } = ctx.service;
  const texts = terms
    .map((term) => term.trim())
    .filter((term) => term.length <= settings.limits.termLength && !textError(term));
  const hasOneName = named.names.length === 1 && named.names[0]?.type.kind === 'text';
  return runSearch(ctx, everyRecord(view, settings), { paths: [named.path] }, async ({ session, lowered }) => {
    const having = async (attributes: Demand['attributes'], values: readonly string[]): Promise<Choice[]> => {
      if (values.length === 0) return [];
      const demand: Demand = { attributes, test: { kind: 'oneOf', values } };
      const rows = await session.rows(selectNamed(lowered, named, [demand], { limit: values.length * namesakes }));
      return rows.map(namedRecord);
    };
    const byKey = await having(
      [named.key],
      texts.flatMap((term) => keyFrom(named, term) ?? []),
    );
    const keys = new Set(byKey.map(({ value }) => value));
    const names = hasOneName ? texts.filter((term) => !keys.has(term) && mayBeName(named, term)) : [];
    const byName = await having(named.names, names);
    return [...byKey, ...byName.filter(({ value }) => !keys.has(value))];
  });
}
