import type { Context } from '../context.js';
import { element, iconButton } from '../elements.js';
import { latestOnly } from '../server.js';
import { folded } from '../widgets/listbox.js';
import { type Suggester, suggest } from '../widgets/suggestions.js';

interface BoxOptions {
  readonly label: string;
  readonly family: string;
  readonly suggester?: Suggester;
  /** Whether the term is the key of a record. */
  readonly records?: boolean;
  readonly term?: string;
}

export function termBox(
  { t, edited }: Context,
  { label, family, suggester, records, term }: BoxOptions,
  hold: (term: string) => void,
): JQuery {
  const hint = family === 'date' && label === t('term.value') ? t('term.date') : label;
  const input = element('input', {
    'aria-label': label,
    placeholder: term === '' ? t('term.empty') : hint,
    enterkeyhint: 'search',
  });
  const holder = element('span', { class: 'appsearch-box' }, input.val(term ?? ''));
  const take = (value: string): void => {
    input.val(value);
    hold(value);
    edited();
  };
  input.on('input', () => hold(String(input.attr('placeholder', hint).val()))).on('change', edited);
  const showName = records && suggester ? nameBeside(input, suggester, take) : undefined;
  if (suggester) {
    suggest(input, t('term.suggestions'), suggester, (choice) => {
      take(choice.value);
      showName?.(choice.label);
    });
  }
  if (family !== 'date') return holder;

  // A date box of the browser's would refuse a month, a year and "last week", so only its calendar is borrowed.
  const calendar = element<HTMLInputElement>('input', { type: 'date', tabindex: -1 });
  calendar.on('change', () => take(String(calendar.val())));
  const open = (): void => calendar.val(String(input.val()))[0]?.showPicker();
  return holder.append(iconButton('calendar', t('term.calendar'), open), calendar);
}

/** A key means nothing to a reader, so its record's name stands beside it. Gives the function that writes the name. */
function nameBeside(input: JQuery, suggester: Suggester, take: (key: string) => void): (name: string) => void {
  const name = element('span', { class: 'appsearch-name' }).insertAfter(input);
  const nextSignal = latestOnly();
  const lookUp = async (): Promise<void> => {
    const key = String(input.val());
    const found = key ? await Promise.resolve(suggester(key, nextSignal())).catch(() => []) : [];
    if (input.val() !== key) return;
    const record = found.find(({ value }) => value === key) ?? found.find(({ label }) => folded(label) === folded(key));
    name.text(record?.label ?? '');
    // A name that was typed in full stands for its record, as if it had been chosen.
    if (record && record.value !== key && !/^\d+$/.test(key)) take(record.value);
  };
  input.on({ input: () => void name.text(''), change: lookUp });
  lookUp();
  return (text) => name.text(text);
}
