import type { Context } from '../context.js';
import { button, element, filled, focus, removeButton, select } from '../elements.js';

export interface Operand {
  /** As it stands in a formula. */
  readonly text: string;
  readonly label: string;
}

export interface OperandLine {
  readonly element: JQuery;
  /** Empties the line, and shows or hides it. */
  reset(isShown: boolean): void;
}

const signs = [
  { value: '+', label: '+' },
  { value: '-', label: '−' },
  { value: '*', label: '×' },
  { value: '/', label: '÷' },
];

/** Fields and numbers with a sign between each two. `changed` gets the formula that they make. */
export function operandLine(
  { t }: Context,
  pickOperand: (anchor: JQuery, take: (operand: Operand) => void) => void,
  changed: (formula: string) => void,
): OperandLine {
  let terms: { sign: string; operand: Operand }[] = [];
  const line = element('div', { class: 'appsearch-operands' });
  const report = (): void =>
    changed(terms.map(({ sign, operand }, index) => (index > 0 ? `${sign} ${operand.text}` : operand.text)).join(' '));
  const change = (next: typeof terms): void => {
    terms = next;
    draw();
    focus(line.children().last());
    report();
  };
  const adding = (sign: string) => (anchor: JQuery) =>
    pickOperand(anchor, (operand) => change([...terms, { sign, operand }]));

  const draw = (): void => {
    const parts = terms.flatMap((term, index) => {
      const { label } = term.operand;
      const remove = removeButton(t('calculator.removeOperand', { label }), () =>
        change(terms.filter((other) => other !== term)),
      );
      const menu = select({ 'aria-label': t('calculator.sign', { label }) }, signs, term.sign, (sign) => {
        term.sign = sign;
        report();
      });
      return [index > 0 && menu, element('span', { class: 'appsearch-chip' }, element('span', {}, label), remove)];
    });
    const opens = { 'aria-haspopup': 'listbox' };
    const next =
      terms.length === 0
        ? button({ class: 'appsearch-add', ...opens }, adding('+'), t('calculator.addOperand'))
        : element(
            'span',
            { class: 'appsearch-signs', role: 'group', 'aria-label': t('calculator.addOperand'), tabindex: -1 },
            ...signs.map(({ value, label }) => button({ class: 'appsearch-button', ...opens }, adding(value), label)),
          );
    filled(line, ...parts, next);
  };
  draw();
  return {
    element: line,
    reset(isShown) {
      terms = [];
      draw();
      line.prop('hidden', !isShown);
    },
  };
}
