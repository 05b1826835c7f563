import { exportMessages } from '../../export/messages.js';
import { formulaMessages } from '../../query/formulas/messages.js';
import { queryMessages } from '../../query/messages.js';
import { syntaxMessages } from '../../query/syntax/messages.js';
import { valueMessages } from '../../query/values/messages.js';
import { periodMessages } from '../../query/values/period-messages.js';
import { queryWords } from '../../query/words.js';
import { recordMessages } from '../../results/record/messages.js';
import { rowMessages } from '../../results/rows/messages.js';
import { savedMessages } from '../../results/saved/messages.js';
import { reportWords } from '../../results/warning-words.js';
import { ConfigurationError } from '../../schema/errors.js';
import { schemaMessages } from '../../schema/messages.js';
import { didYouMean } from '../../schema/nearest.js';
import { requestMessages } from '../request-messages.js';
import { formBrowserMessages, formMessages } from './form.js';
import { resultsBrowserMessages, resultsMessages } from './results.js';

const browserMessages = { ...formBrowserMessages, ...resultsBrowserMessages };

/**
 * Every word of the page and of the API's errors, in English, by the keys that the options `messages` and `translations`
 * take. `{name}` marks a place to fill, and `{count, plural, one {…} other {…}}` chooses a plural form.
 */
export const defaultMessages = {
  ...queryWords,
  ...periodMessages,
  ...formulaMessages,
  ...queryMessages,
  ...syntaxMessages,
  ...valueMessages,
  ...recordMessages,
  ...rowMessages,
  ...savedMessages,
  ...schemaMessages,
  ...requestMessages,
  ...exportMessages,
  ...formMessages,
  ...resultsMessages,
  ...browserMessages,
  ...reportWords,
};

/** A text for each key of `defaultMessages`. */
export type Messages = Readonly<Record<keyof typeof defaultMessages, string>>;
export type BrowserMessages = Pick<Messages, keyof typeof browserMessages>;

/** Whoever replaces one of these means it for every kind of field, unless they replace its variant too. */
const variants = /^(operator\.(?:not_)?exists)\.(?:text|relation)$/;

/** The messages of a language's `catalog`, with some replaced. Throws a `ConfigurationError` for an unknown key. */
export function messagesWith(replacements: Partial<Messages> = {}, catalog: Partial<Messages> = {}): Messages {
  const keys = Object.keys(defaultMessages);
  const unknown = Object.keys(replacements).find((key) => !Object.hasOwn(defaultMessages, key));
  if (unknown !== undefined)
    throw new ConfigurationError(`There is no message "${unknown}".${didYouMean(unknown, keys)}`);
  const inherited = keys.flatMap((key) => {
    const text = replacements[variants.exec(key)?.[1] as keyof Messages];
    return text === undefined ? [] : [[key, text]];
  });
  return { ...defaultMessages, ...catalog, ...Object.fromEntries(inherited), ...replacements };
}

/** Those that travel to the browser with the page. */
export function forBrowser(messages: Messages): BrowserMessages {
  return Object.fromEntries(Object.entries(messages).filter(([key]) => key in browserMessages)) as BrowserMessages;
}
