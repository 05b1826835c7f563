import { splitList } from '../../web/page/draft/split-list.js';
import type { Context } from '../context.js';
import { button, element, focus, removeButton } from '../elements.js';
import type { TermNames } from '../menus.js';
import { folded } from '../widgets/listbox.js';
import { type Suggester, suggest } from '../widgets/suggestions.js';

const mostChips = 20;

export interface ListOptions {
  readonly suggester?: Suggester;
  readonly names: TermNames;
  /** It decides where a comma parts two values. */
  readonly family: string;
}

/** A box of values, each a chip. Commas part what is typed, and a pasted column or row gives a value for each cell. */
export function listInput(
  { t, edited }: Context,
  initial: readonly string[],
  { suggester, names, family }: ListOptions,
  set: (values: string[]) => void,
): JQuery {
  let values = [...initial];
  let suggested: readonly string[] = [];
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
    // A comma inside a cell, or inside a value that occurs in the data, belongs to that value.
    const isWhole = /[\r\n\t]/.test(text) || suggested.includes(folded(text.trim()));
    const cells = isWhole ? text.split(/[\r\n\t]/).map((cell) => cell.trim()) : splitList(text, family);
    update([...values, ...cells.filter(Boolean)]);
  };

  if (suggester) {
    const unused: Suggester = async (typed, signal) => {
      const choices = await suggester(typed, signal);
      suggested = choices.map(({ label }) => folded(label));
      return choices.filter(({ value }) => !values.includes(value));
    };
    suggest(input, t('term.suggestions'), unused, (choice) => {
      names.set(choice);
      input.val('');
      update([...values, choice.value]);
    });
  }
  list.on('term-labels', () => {
    // Drawing the chips anew would take the focus from one of their buttons.
    if (list.find('.appsearch-chip :focus').length === 0) draw();
  });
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
    add([...splitList(String(input.val()), family), text].join('\n'));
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
