// A condition on a foreign key holds the key, but people choose and read the record's name.

import { fill } from '../../../i18n/translate.js';
import { foldText } from '../../../query/same-text.js';
import { quoted } from '../../../query/schemas.js';
import type { Choice, Field } from '../../../registry/field.js';
import { linkOver } from '../../../registry/paths.js';
import { suggest } from '../../../results/hints/suggestions.js';
import { isKeyOf, mayBeName, type Named, namingOperators, recordsWith } from '../../../results/names/record-lookup.js';
import { recordsBehind } from '../../../results/names/value-labels.js';
import type { DraftContext, Refusal } from './from-draft.js';
import { type Leaf, termLabel } from './leaves.js';
import { fieldOf } from './typed-terms.js';

const mostCorrections = 5;

/** The field of a condition on a foreign key, and the records that its terms stand for. */
function recordsOf({ ctx, scope }: DraftContext, { part, subject, operator }: Leaf): [Field, Named] | undefined {
  const field = fieldOf(subject);
  const named = field && namingOperators.includes(operator) && recordsBehind(scope.view, field);
  return named && part.terms.length <= ctx.service.settings.limits.listValues ? [field, named] : undefined;
}

/** The names of the records whose keys are among the first `most` terms. */
export async function recordNamesIn(draftContext: DraftContext, leaf: Leaf, most: number): Promise<Choice[]> {
  const [, named] = recordsOf(draftContext, leaf) ?? [];
  const keys = named ? leaf.part.terms.slice(0, most).filter((term) => isKeyOf(named, term)) : [];
  if (!named || keys.length === 0 || !mayLookUp(draftContext)) return [];
  return recordsWith(draftContext.ctx, draftContext.scope.view, named, keys);
}

/** Replaces each name among the terms by its record's key. */
export async function settleRecords(draftContext: DraftContext, leaf: Leaf): Promise<void> {
  const { ctx, scope, refusals } = draftContext;
  const { part } = leaf;
  const [field, named] = recordsOf(draftContext, leaf) ?? [];
  const unsure = named ? part.terms.filter((term) => mayBeName(named, term)) : [];
  if (!field || !named || unsure.length === 0 || !mayLookUp(draftContext)) return;

  const known = await recordsWith(ctx, scope.view, named, unsure);
  const keys = new Set(known.map(({ value }) => foldText(value)));
  const byName = new Map<string, Choice[]>();
  for (const record of known)
    byName.set(foldText(record.label), [...(byName.get(foldText(record.label)) ?? []), record]);

  const refused = refusals.get(part.id) ?? new Map<string, Refusal>();
  refusals.set(part.id, refused);
  const meant = new Map<string, Choice>();
  for (const term of unsure.filter((text) => !keys.has(foldText(text.trim())))) {
    const records = byName.get(foldText(term.trim())) ?? (await recordsLike(draftContext, field, named, term));
    if (records?.length === 1) meant.set(term, records[0] as Choice);
    // Where keys are texts, one that names no record is still a valid key, and finds nothing.
    else if (records && (records.length > 1 || !isKeyOf(named, term)))
      refused.set(term, refusalOf(draftContext, named, term, records));
  }
  draftContext.typedNames.push(...[...meant].map(([term, { label }]) => termLabel(leaf, { value: term, label })));
  part.terms = part.terms.map((term) => meant.get(term)?.value ?? term);
}

/** The records that have the term in their names. `undefined` where that is not asked. */
async function recordsLike(
  draftContext: DraftContext,
  field: Field,
  named: Named,
  term: string,
): Promise<Choice[] | undefined> {
  const { ctx, scope, messages } = draftContext;
  // `ALFK` is more likely a key that does not exist than a part of a name.
  const looksLikeKey = isKeyOf(named, term) && (!/\p{Ll}/u.test(term) || /[\d_]/.test(term));
  if (looksLikeKey || term.trim() === '' || !mayLookUp(draftContext)) return undefined;
  const records = await suggest(ctx, scope.view, field, { term, limit: mostCorrections, words: messages });
  const exact = records.filter(({ label }) => foldText(label) === foldText(term.trim()));
  return exact.length > 0 ? exact : records;
}

function mayLookUp({ lookups }: DraftContext): boolean {
  return lookups.left-- > 0;
}

function refusalOf({ messages, scope }: DraftContext, { path }: Named, term: string, records: Choice[]): Refusal {
  const { singular: row, plural: rows } = linkOver(path);
  const values = { term: quoted(term), row, rows, records: scope.view.model.plural };
  const message = fill(messages[records.length === 0 ? 'error.noRecord' : 'error.severalRecords'], values);
  const isShared = (label: string): boolean => records.filter((other) => other.label === label).length > 1;
  const corrections = records
    .slice(0, mostCorrections)
    .map(({ value, label }) => ({ value, label: isShared(label) ? `${label} (${value})` : label }));
  return { message, corrections };
}
