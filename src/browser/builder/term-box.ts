import type { Context } from '../context.js';
import { element, iconButton } from '../elements.js';
import type { TermNames } from '../menus.js';
import { type Suggester, suggest } from '../widgets/suggestions.js';

interface BoxOptions {
  readonly label: string;
  /** What the empty box says. */
  readonly hint: string;
  readonly isDate: boolean;
  readonly suggester?: Suggester;
  readonly names: TermNames;
  readonly term?: string;
}

/** A box for one term. Where the term has a name, as a record's key has, the box shows the name and holds the term. */
export function termBox(
  { t, edited }: Context,
  { label, hint, isDate, suggester, names, term }: BoxOptions,
  hold: (term: string) => void,
): JQuery {
  const input = element<HTMLInputElement>('input', {
    'aria-label': label,
    placeholder: term === '' ? t('term.empty') : hint,
    enterkeyhint: 'search',
  });
  const holder = element('span', { class: 'appsearch-box' }, input);
  let held = term ?? '';
  let isBeingTyped = false;
  const show = (): void => {
    const shown = names.get(held) ?? held;
    if (!isBeingTyped && input.val() !== shown) input.val(shown);
  };
  const take = (value: string): void => {
    [held, isBeingTyped] = [value, false];
    show();
    hold(value);
    edited();
  };
  input.on('input', () => {
    [held, isBeingTyped] = [String(input.attr('placeholder', hint).val()), true];
    hold(held);
  });
  input.on('change', () => {
    isBeingTyped = false;
    edited();
  });
  holder.on('term-labels', show);
  show();
  if (suggester) {
    // With a name in the box, the others are what one wants to see.
    const others: Suggester = (typed, signal) => suggester(typed === names.get(held) ? '' : typed, signal);
    suggest(input, t('term.suggestions'), others, (choice) => {
      names.set(choice);
      take(choice.value);
    });
  }
  if (!isDate) return holder;

  // A date box of the browser's would refuse a month, a year and "last week", so only its calendar is borrowed.
  const calendar = element<HTMLInputElement>('input', { type: 'date', tabindex: -1 });
  calendar.on('change', () => take(String(calendar.val())));
  const open = (): void => calendar.val(held)[0]?.showPicker();
  return holder.append(iconButton('calendar', t('term.calendar'), open), calendar);
}
