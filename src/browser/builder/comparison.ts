import { element, filled, select } from '../elements.js';
import type { OperatorChoice } from '../options.js';
import { termsTaken } from './drafts.js';
import type { Drawing } from './drawing.js';

interface Compared {
  operator: string;
  terms: string[];
}

/** Makes the inputs for the chosen operator. `set` takes their terms, and `again` draws them anew. */
export type TermsDrawer = (set: (terms: string[]) => void, again: () => JQuery) => JQuery[];

/** The operator menu and, beside it, the inputs that `draw` makes for the chosen operator. */
export function comparison(
  { context, typing }: Drawing,
  draft: Compared,
  choices: readonly OperatorChoice[],
  draw: TermsDrawer,
): JQuery[] {
  // Stepping through the menu must not cost a list its values.
  let typed = draft.terms;
  const terms = element('span', { class: 'appsearch-terms' });
  const set = (entered: string[]): void => {
    typed = entered;
    draft.terms = entered;
  };
  const drawTerms = (): JQuery => filled(terms, ...draw(set, drawTerms));
  const attributes = { class: 'appsearch-operator', 'aria-label': context.t('builder.operator') };
  const menu = select(attributes, choices, draft.operator, (operator) => {
    const takes = termsTaken(operator);
    Object.assign(draft, { operator, terms: takes === 'list' ? typed : typed.slice(0, takes) });
    drawTerms();
    typing();
    context.edited();
  });
  return [menu, drawTerms()];
}
