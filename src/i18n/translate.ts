import { AsyncLocalStorage } from 'node:async_hooks';
import { formatMessage, type MessageValues } from './format.js';

/** Messages by their keys. */
export type Catalog = Readonly<Record<string, string>>;

/** The language of one reader. A message that its catalog lacks is said in English. */
export interface Language {
  /** Such as `de`. It decides the plural forms. */
  readonly tag: string;
  readonly catalog: Catalog;
}

export const english: Language = { tag: 'en', catalog: {} };

const active = new AsyncLocalStorage<Language>();

/** Runs `work`, and all that it awaits, in a language. Outside it, as in the shell and the library, all is English. */
export function inLanguage<T>(language: Language, work: () => T): T {
  // Tracking a context slows every promise of the process a little, which an English application need not pay for.
  return language === activeLanguage() ? work() : active.run(language, work);
}

export function activeLanguage(): Language {
  return active.getStore() ?? english;
}

/** Fills a message that has been looked up already. */
export function fill(template: string, values: MessageValues): string {
  return formatMessage(template, values, activeLanguage().tag);
}

/**
 * Gives the function that says these English messages in the active language. What it returns belongs to one request:
 * do not keep it in a constant or a cache.
 *
 * @example
 * export const sortMessages = { 'sort.many': '{label} has several values.' };
 * export const t = translator(sortMessages);
 * t('sort.many', { label: 'Owner' });
 */
export function translator<Key extends string>(
  messages: Readonly<Record<Key, string>>,
): (key: Key, values?: MessageValues) => string {
  return (key, values = {}) => fill(activeLanguage().catalog[key] ?? messages[key], values);
}
