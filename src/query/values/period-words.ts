// A query holds a relative date in English, so that a link means the same to everyone. People read and type their own.

import { formatMessage } from '../../i18n/format.js';
import { activeLanguage, english, translator } from '../../i18n/translate.js';
import { periodMessages } from './period-messages.js';
import { tidy } from './reading.js';

type Key = keyof typeof periodMessages;
type Wording = (key: Key, values: { count: string }) => string;

const inActiveLanguage: Wording = translator(periodMessages);
const inEnglish: Wording = (key, values) => formatMessage(periodMessages[key], values, 'en');

/** `last 7 days` in the active language: "letzte 7 Tage". Any other term stays as it is. */
export function periodLabel(term: string): string {
  return reworded(term, inEnglish, inActiveLanguage);
}

/** The reverse of `periodLabel`, whatever the case and the accents. */
export function periodTerm(typed: string): string {
  return reworded(typed, inActiveLanguage, inEnglish);
}

function reworded(text: string, from: Wording, to: Wording): string {
  if (activeLanguage() === english || !/\p{L}{2}/u.test(text)) return text;
  const wanted = comparable(text);
  const values = { count: /\d+/.exec(wanted)?.[0] ?? '' };
  const key = (Object.keys(periodMessages) as Key[]).find((other) => comparable(from(other, values)) === wanted);
  return key ? to(key, values) : text;
}

function comparable(text: string): string {
  return tidy(text).normalize('NFD').replaceAll(/\p{M}/gu, '').replaceAll('’', "'");
}
