// Reads back the lengths of time that `Intl.NumberFormat` writes, such as `3 Tg., 2 Std.`.

import { escapeRegExp } from '../regexp.js';
import { perLocale } from './locale.js';
import { tidy } from './reading.js';

const units = ['year', 'month', 'week', 'day', 'hour', 'minute', 'second', 'millisecond'];
/** Between them they bring out every plural form. */
const amounts = [0, 1, 2, 3, 5, 11, 21, 100];

interface UnitForm {
  readonly unit: string;
  readonly pattern: RegExp;
  /** For a form without digits, such as Arabic's word for two days. */
  readonly amount: number;
}

/** Tidied text with its units in English, if all of it is in the locale's: `3 tg., 2 std.` is `3 day 2 hour`. */
export function inLocaleUnits(text: string, locale: string): string | undefined {
  const { forms, separator } = unitsOf(locale);
  const quantities: string[] = [];
  for (let rest = text; rest !== ''; ) {
    const [longest] = forms
      .flatMap((form) => {
        const found = form.pattern.exec(rest);
        return found ? [{ length: found[0].length, quantity: `${found[1] ?? form.amount} ${form.unit}` }] : [];
      })
      .sort((a, b) => b.length - a.length);
    const length = longest?.length ?? separator.exec(rest)?.[0].length;
    if (!length) return undefined;
    if (longest) quantities.push(longest.quantity);
    rest = rest.slice(length);
  }
  return quantities.join(' ');
}

const unitsOf = perLocale((locale) => {
  const forms = new Map<string, UnitForm>();
  for (const unit of units) {
    for (const unitDisplay of ['short', 'long'] as const) {
      const format = new Intl.NumberFormat(locale, { style: 'unit', unit, unitDisplay, numberingSystem: 'latn' });
      for (const amount of amounts) {
        const source = escapeRegExp(tidy(format.format(amount)))
          .replaceAll(' ', ' ?')
          .replace(/\d+/, '(-?\\d+(?:[.,]\\d+)?)');
        if (!forms.has(source)) forms.set(source, { unit, amount, pattern: new RegExp(`^${source}`) });
      }
    }
  }
  const conjunctions = (['narrow', 'long'] as const)
    .flatMap((style) => new Intl.ListFormat(locale, { style }).formatToParts(['1', '2', '3']))
    .flatMap(({ type, value }) => (type === 'literal' && escapeRegExp(tidy(value))) || []);
  return { forms: [...forms.values()], separator: new RegExp(`^(?:${[...conjunctions, ',', ' '].join('|')})`) };
});
