// People type in their own ways: `12.07.1996`, `1.234,5`, `heute`, `Nancy` for an employee's key. Settling rewrites each
// such term in the form that means the same to everyone, which then goes into the query and into the address.

import { formTerms, settledTerm } from '../../../query/form-terms.js';
import { unmistakable } from '../../../query/values/number.js';
import { periodTerm } from '../../../query/values/period-words.js';
import { isDated, isNumeric, isTextual } from '../../../schema/column-type.js';
import type { OperatorName } from '../../../schema/condition.js';
import type { GroupDraft } from './draft.js';
import type { DraftContext, Refusal } from './from-draft.js';
import { type Leaf, leavesIn } from './leaves.js';
import { settleRecords } from './record-terms.js';
import { fieldOf, termTypeOf } from './typed-terms.js';

/** Changes the draft's terms in place. Those that cannot be read stay, and `draftContext.refusals` says why. */
export async function settleTerms(draftContext: DraftContext, draft: GroupDraft): Promise<void> {
  for (const leaf of leavesIn(draftContext.scope, draft)) {
    settleValues(draftContext, leaf);
    await settleRecords(draftContext, leaf);
  }
}

function settleValues({ locale, refusals }: DraftContext, { part, subject, operator }: Leaf): void {
  const type = termTypeOf(subject, operator);
  if (!type || isTextual(type)) return;
  const refused = new Map<string, Refusal>();
  refusals.set(part.id, refused);
  part.terms = formTerms(operator as OperatorName, fieldOf(subject), part.terms).terms.map((term) => {
    const reading = settledTerm(isDated(type) ? periodTerm(term) : term, type, { locale, typed: true });
    if (reading.ok) return isNumeric(type) ? unmistakable(reading.value) : reading.value;
    refused.set(term, reading);
    return term;
  });
}
