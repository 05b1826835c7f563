// People type in their own ways: `12.07.1996`, `1.234,5`, `heute`, `Nancy` for an employee's key. Settling rewrites each
// such term in the form that means the same to everyone, which then goes into the query and into the address.

import { readNumber } from '../../../query/values/number.js';
import { periodTerm } from '../../../query/values/period-words.js';
import type { Reading } from '../../../query/values/reading.js';
import { type ColumnType, isDated, isNumeric } from '../../../schema/column-type.js';
import type { GroupDraft } from './draft.js';
import type { DraftContext } from './from-draft.js';
import { type Leaf, leavesIn } from './leaves.js';
import { settleRecords } from './record-terms.js';
import { numberForBox, termTypeOf } from './typed-terms.js';

/** Changes the draft's terms in place. Those that cannot be read stay, and `draftContext.refusals` says why. */
export async function settleTerms(draftContext: DraftContext, draft: GroupDraft): Promise<void> {
  for (const leaf of leavesIn(draftContext.scope, draft)) {
    settleValues(draftContext, leaf);
    await settleRecords(draftContext, leaf);
  }
}

function settleValues({ locale, refusals }: DraftContext, { part, subject, operator }: Leaf): void {
  const type = termTypeOf(subject, operator);
  if (!type) return;
  const refused = new Map();
  refusals.set(part.id, refused);
  part.terms = part.terms.map((term) => {
    const reading = settled(term, type, locale);
    if (!reading.ok) refused.set(term, reading);
    return reading.ok ? reading.value : term;
  });
}

function settled(term: string, type: ColumnType, locale: string | undefined): Reading<string> {
  if (!isNumeric(type)) return { ok: true, value: isDated(type) ? periodTerm(term) : term };
  const reading = readNumber(term, { locale, typed: true });
  return reading.ok ? { ok: true, value: numberForBox(reading.value) } : reading;
}
