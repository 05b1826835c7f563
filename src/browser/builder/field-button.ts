import { mayBeFormula } from '../../query/syntax/spelling.js';
import { button } from '../elements.js';
import { type CalculatingOffer, pickOrCalculate } from '../formulas/calculator.js';
import type { Drawing } from './drawing.js';

/** Shows a field's label, and opens the picker to change it. `role` says what the field is for. */
export function fieldButton({ context, scope }: Drawing, role: string, label: string, offer: CalculatingOffer): JQuery {
  const text = label || context.t('builder.chooseField');
  const attributes = {
    class: 'appsearch-field',
    'aria-haspopup': 'listbox',
    'aria-label': `${role}: ${text}`,
    title: text,
  };
  const formula = offer.formula && mayBeFormula(offer.formula) ? offer.formula : undefined;
  return button(attributes, (anchor) => pickOrCalculate(context, anchor, scope, { ...offer, formula }), text);
}
