export type MessageValues = Readonly<Record<string, string | number>>;

// `{count, plural, one {…} other {…}}`, whose forms may hold placeholders of their own.
const pluralChoice = /\{(\w+), plural,((?:\s*=?\w+ \{(?:[^{}]|\{\w+\})*\})+)\s*\}/g;
const pluralForm = /(=?\w+) \{((?:[^{}]|\{\w+\})*)\}/g;

const pluralRules = new Map<string, Intl.PluralRules>();

/**
 * Fills a message's placeholders, and picks its plural forms by the rules of `language`.
 * It imports nothing, since the browser uses it too.
 *
 * @example
 * formatMessage('{count, plural, one {One value} other {{count} values}} in {label}', { count: 3, label: 'Name' }, 'en')
 * // "3 values in Name"
 */
export function formatMessage(template: string, values: MessageValues, language: string): string {
  return template
    .replaceAll(pluralChoice, (_, name: string, forms: string) => formFor(values[name], forms, language))
    .replaceAll(/\{(\w+)\}/g, (place, name: string) => (Object.hasOwn(values, name) ? String(values[name]) : place));
}

function formFor(value: string | number | undefined, forms: string, language: string): string {
  // A count may come with its separators, as "1.000".
  const count = typeof value === 'number' ? value : Number.parseInt(String(value).replaceAll(/\D/g, ''), 10);
  const rules = pluralRules.get(language) ?? new Intl.PluralRules(language);
  pluralRules.set(language, rules);
  const texts = new Map([...forms.matchAll(pluralForm)].map(([, category, text]) => [category, text]));
  return texts.get(`=${count}`) ?? texts.get(rules.select(count)) ?? texts.get('other') ?? '';
}
