import type { Context } from '../context.js';
import { button, element, focus, removeButton } from '../elements.js';
import type { Choice } from '../options.js';
import { type Suggester, suggest } from '../widgets/suggestions.js';

const mostChips = 20;

export interface ListOptions {
  readonly suggester?: Suggester;
  readonly labels?: readonly Choice[];
  /** Whether a comma and a space can only part two values. */
  readonly isNumeric: boolean;
}

/** A box of values, each a chip. A column or a row pasted from a spreadsheet gives a value for each cell. */
export function listInput(
  { t, edited }: Context,
  initial: readonly string[],
  { suggester, labels = [], isNumeric }: ListOptions,
  set: (values: string[]) => void,
): JQuery {
  let values = [...initial];
  const names = new Map(labels.map(({ value, label }) => [value, label]));
  const input = element('input', { 'aria-label': t('term.value'), enterkeyhint: 'enter' });
  const box = element('span', { class: 'appsearch-box' }, input);
  const list = element('div', { class: 'appsearch-list' }, box);

  const draw = (): void => {
    const chips = values.slice(0, mostChips).map((value) => {
      const label = names.get(value) ?? (value || t('term.empty'));
      const remove = removeButton(t('term.removeValue', { value: label }), () =>
        keep(values.filter((other) => other !== value)),
      );
      return element('span', { class: 'appsearch-chip' }, element('span', {}, label), remove);
    });
    if (values.length > mostChips) {
      const more = t('term.moreValues', { count: (values.length - mostChips).toLocaleString() });
      chips.push(
        element('span', { class: 'appsearch-muted' }, more),
        button({ class: 'appsearch-quiet' }, () => keep([]), t('term.clear')),
      );
    }
    list.children().not(box).remove();
    list.prepend(chips);
    input.attr('placeholder', values.length === 0 ? t('term.list') : null);
  };
  const update = (next: readonly string[]): void => {
    values = [...new Set(next)];
    set(values);
    draw();
    edited();
  };
  const keep = (kept: readonly string[]): void => {
    focus(input);
    update(kept);
  };
  const add = (text: string): void => {
    input.val('');
    const cells = text.split(isNumeric ? /[\r\n\t;]|, / : /[\r\n\t]/).map((cell) => cell.trim());
    update([...values, ...cells.filter(Boolean)]);
  };

  if (suggester) {
    const unused: Suggester = async (typed, signal) =>
      (await suggester(typed, signal)).filter(({ value }) => !values.includes(value));
    suggest(input, t('term.suggestions'), unused, ({ value, label }) => {
      names.set(value, label);
      input.val('');
      update([...values, value]);
    });
  }
  input.on('keydown', (event) => {
    const typed = String(input.val());
    if (event.key === 'Backspace' && typed === '' && values.length > 0) update(values.slice(0, -1));
    if (event.key !== 'Enter' || typed === '' || event.originalEvent?.isComposing) return;
    event.preventDefault();
    add(typed);
  });
  input.on('paste', (event) => {
    const text = (event.originalEvent as ClipboardEvent).clipboardData?.getData('text') ?? '';
    if (!/[\r\n\t]/.test(text)) return;
    event.preventDefault();
    add(`${input.val()}\n${text}`);
  });
  input.on('blur', () => {
    if (input.val() !== '') add(String(input.val()));
  });
  list.on('click', ({ target }) => {
    if (target === list[0]) focus(input);
  });
  draw();
  return list;
}
