import type { FormulaRequest } from '../../web/page/picker/describe-formula.js';
import type { Context } from '../context.js';
import { element, filled, focus, problemLine } from '../elements.js';
import { joinKeys } from '../menus.js';
import type { Scope } from '../options.js';
import { openFieldList } from '../picker/field-list.js';
import type { AggregateStart, Offer, PickedField } from '../picker/offer.js';
import { latestOnly } from '../server.js';
import { openDialog } from '../widgets/dialog.js';
import { formulaBox, operandText } from './formula-box.js';
import { type Operand, operandLine } from './operands.js';

export interface CalculatingOffer extends Omit<Offer, 'calculate' | 'number'> {
  /** The formula that the calculator starts with. */
  readonly formula?: string;
  /** Offers "only where…" for an aggregate that is an operand. */
  narrow?(picked: PickedField, done: (picked: PickedField) => void): void;
}

const typingPause = 250;

/** Opens the list of fields, with "Calculate…" among its entries. */
export function pickOrCalculate(context: Context, anchor: JQuery, scope: Scope, offer: CalculatingOffer): void {
  openFieldList(context, anchor, scope, {
    ...offer,
    calculate: (aggregate) => openCalculator(context, scope, offer, aggregate),
  });
}

/** Builds a formula from fields, numbers and signs, or takes it as text. With `aggregate` it is what that adds up. */
function openCalculator(context: Context, outer: Scope, offer: CalculatingOffer, aggregate?: AggregateStart): void {
  const { t, menus } = context;
  const measure = offer.purpose === 'measure';
  const scope = { ...outer, relation: joinKeys(outer.relation, aggregate?.relation ?? '') };
  const purpose = measure && !aggregate ? 'measure' : 'operand';
  const { holder, input } = formulaBox(context, scope, purpose);
  const outcome = element('div', { class: 'appsearch-outcome', 'aria-live': 'polite' });
  const nextSignal = latestOnly();
  let timer: number | undefined;

  const check = async (): Promise<PickedField | undefined> => {
    clearTimeout(timer);
    const signal = nextSignal();
    const text = String(input.val());
    const request: FormulaRequest = { relation: outer.relation, measure, text, aggregate };
    const { choice, problems } = text.trim()
      ? await menus.describe(outer.model, request)
      : { choice: undefined, problems: [{ message: t('calculator.empty') }] };
    if (signal.aborted) return undefined;
    input.attr('aria-invalid', choice ? null : 'true');
    filled(
      outcome,
      choice && element('p', {}, `= ${choice.label}`),
      ...problems.map((problem) => problemLine(problem, text)),
    );
    return choice && { kind: aggregate ? 'aggregate' : 'field', key: choice.value, choice };
  };
  const apply = async (): Promise<void> => {
    const picked = await check();
    if (!picked || !dialog.element.prop('open')) return;
    dialog.close();
    offer.pick(picked);
  };
  const pickOperand = (anchor: JQuery, take: (operand: Operand) => void): void => {
    const takeField = ({ kind, key, choice }: PickedField): void =>
      take({ text: kind === 'field' ? operandText(key) : key, label: choice.label });
    openFieldList(context, anchor, scope, {
      purpose,
      accepts: ({ family, records }) => ['number', 'date', 'jsonKey'].includes(family) && !records,
      number: (text) => take({ text, label: text }),
      pick(picked) {
        if (picked.kind === 'aggregate' && offer.narrow && !aggregate) offer.narrow(picked, takeField);
        else if ('choice' in picked) takeField(picked);
      },
    });
  };
  const operands = operandLine(context, pickOperand, (text) => {
    input.val(text);
    if (text) check();
    else outcome.empty();
  });
  // What is typed can be more than a line of operands can show.
  input.on('input formula-completed', () => {
    operands.reset(input.val() === '');
    clearTimeout(timer);
    timer = window.setTimeout(check, typingPause);
  });

  const dialog = openDialog(context, t('calculator.title'), apply, operands.element, holder, outcome);
  if (offer.formula && !aggregate) focus(input.val(offer.formula).trigger('formula-completed'));
}
