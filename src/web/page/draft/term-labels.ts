import { periodLabel } from '../../../query/values/period-words.js';
import type { Choice } from '../../../registry/field.js';
import { isDated } from '../../../schema/column-type.js';
import type { GroupDraft } from './draft.js';
import type { DraftContext } from './from-draft.js';
import { type Leaf, leavesIn, type TermLabel, termLabel } from './leaves.js';
import { recordNamesIn } from './record-terms.js';
import { termTypeOf } from './typed-terms.js';

/** As many as a list shows. */
const mostNamed = 20;

export async function termLabelsIn(draftContext: DraftContext, draft: GroupDraft): Promise<TermLabel[]> {
  const labels = draftContext.typedNames.slice(0, mostNamed);
  for (const leaf of leavesIn(draftContext.scope, draft)) {
    const named = [...periodsIn(leaf), ...(await recordNamesIn(draftContext, leaf, mostNamed))];
    labels.push(...named.map((choice) => termLabel(leaf, choice)));
  }
  return labels.filter(({ term, label }) => term !== label);
}

function periodsIn({ part, subject, operator }: Leaf): Choice[] {
  const type = termTypeOf(subject, operator);
  return type && isDated(type)
    ? part.terms.slice(0, mostNamed).map((value) => ({ value, label: periodLabel(value) }))
    : [];
}
