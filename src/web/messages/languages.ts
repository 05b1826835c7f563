import type { RequestHandler } from 'express';
import { type Catalog, english, inLanguage, type Language } from '../../i18n/translate.js';
import { isLocale } from '../../query/values/locale.js';
import { ConfigurationError } from '../../schema/errors.js';
import { type Messages, messagesWith } from './index.js';

export interface LanguageOptions {
  /**
   * The language of the page and of the API's errors: `en` (the default), `de`, `es`, `fr` or one of `translations`.
   * With `auto`, each reader's browser chooses among those.
   */
  readonly language?: string;
  /**
   * Replaces some of `defaultMessages`, in every language.
   *
   * @example { 'page.title': 'Acme' }
   */
  readonly messages?: Partial<Messages>;
  /**
   * Adds languages, or replaces messages in one language only. What a language lacks is said in English.
   *
   * @example { it: { 'form.submit': 'Cerca' }, de: { 'form.submit': 'Los' } }
   */
  readonly translations?: Readonly<Record<string, Partial<Messages>>>;
}

/** A language with all the messages of one view. */
export interface PageLanguage {
  readonly language: Language;
  readonly messages: Messages;
}

/** By their tags. The first serves readers who ask for none of them. */
export type PageLanguages = ReadonlyMap<string, PageLanguage>;

/** Each is loaded only by an application that uses it. */
export const shippedCatalogs: ReadonlyMap<string, () => Promise<{ catalog: Catalog }>> = new Map([
  ['de', () => import('./catalogs/de.js')],
  ['es', () => import('./catalogs/es.js')],
  ['fr', () => import('./catalogs/fr.js')],
]);

/** Throws a `ConfigurationError` for an unknown language or message. */
export async function loadLanguages(options: LanguageOptions): Promise<PageLanguages> {
  const { language = 'en', translations = {} } = options;
  const invalid = Object.keys(translations).find((tag) => !isLocale(tag));
  if (invalid !== undefined) {
    throw new ConfigurationError(`"${invalid}" in "translations" is not a language. An example is pt-BR.`);
  }
  const known = [...new Set(['en', ...shippedCatalogs.keys(), ...Object.keys(translations)])];
  if (language !== 'auto' && !known.includes(language)) {
    throw new ConfigurationError(`There is no language "${language}". Choose one of: auto, ${known.join(', ')}.`);
  }
  const tags = language === 'auto' ? known : [language];
  return new Map(await Promise.all(tags.map(async (tag) => [tag, await loadLanguage(tag, options)] as const)));
}

async function loadLanguage(tag: string, options: LanguageOptions): Promise<PageLanguage> {
  const shipped = await shippedCatalogs.get(new Intl.Locale(tag).language)?.();
  const replaced = { ...options.messages, ...options.translations?.[tag] };
  const messages = messagesWith(replaced, { ...shipped?.catalog, 'page.language': tag });
  if (tag === 'en' && Object.keys(replaced).length === 0) return { language: english, messages };
  const declared = messages['page.language'];
  return { language: { tag: isLocale(declared) ? declared : tag, catalog: messages }, messages };
}

/** Makes a handler for each language, and has the reader's answer each request, in that language. */
export function byLanguage(
  languages: PageLanguages,
  handlerFor: (messages: Messages) => RequestHandler,
): RequestHandler {
  const handlers = [...languages].map(([tag, { language, messages }]) => ({
    tag,
    language,
    handle: handlerFor(messages),
  }));
  const [fallback] = handlers as [(typeof handlers)[number]];
  const tags = [...languages.keys()];
  return (request, response, next) => {
    if (tags.length > 1) response.vary('Accept-Language');
    const wanted = tags.length > 1 && request.acceptsLanguages(tags);
    const { language, handle } = handlers.find(({ tag }) => tag === wanted) ?? fallback;
    return inLanguage(language, () => handle(request, response, next));
  };
}
