import { periodMessages } from '../../query/values/period-messages.js';
import { queryWords } from '../../query/words.js';
import { reportWords } from '../../results/warning-words.js';
import { ConfigurationError } from '../../schema/errors.js';
import { didYouMean } from '../../schema/nearest.js';
import { menuMessages } from '../api/menu-messages.js';
import { formBrowserMessages, formMessages } from './form.js';
import { resultsBrowserMessages, resultsMessages } from './results.js';

const browserMessages = { ...formBrowserMessages, ...resultsBrowserMessages };

/** The words of the page, but for what is wrong with a value or a query. `{name}` marks a place to fill. */
export const defaultMessages = {
  ...queryWords,
  ...periodMessages,
  ...menuMessages,
  ...formMessages,
  ...resultsMessages,
  ...browserMessages,
  ...reportWords,
};

export type Messages = Readonly<Record<keyof typeof defaultMessages, string>>;
export type BrowserMessages = Pick<Messages, keyof typeof browserMessages>;

export function messagesWith(replacements: Partial<Messages> = {}): Messages {
  const unknown = Object.keys(replacements).find((key) => !Object.hasOwn(defaultMessages, key));
  if (unknown === undefined) return { ...defaultMessages, ...replacements };
  throw new ConfigurationError(`There is no message "${unknown}".${didYouMean(unknown, Object.keys(defaultMessages))}`);
}

/** What a search reported in the default words, in the page's own. Any other text stays as it is. */
export function reworded(message: string, messages: Messages): string {
  const key = (Object.keys(reportWords) as (keyof typeof reportWords)[]).find((name) => reportWords[name] === message);
  return key ? messages[key] : message;
}

export function forBrowser(messages: Messages): BrowserMessages {
  return Object.fromEntries(Object.entries(messages).filter(([key]) => key in browserMessages)) as BrowserMessages;
}
