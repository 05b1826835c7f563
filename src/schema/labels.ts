import { isKeyColumn, type Table } from './table.js';

const acronym = new RegExp(
  `^(${[
    'id|url|uri|uuid|guid|ip|sku|api|faq|kpi|pdf|csv|json|xml|html|css|sql|http|https|dns|ssh|ssl|tls|smtp|ldap|sso|mfa',
    'cpu|gpu|gps|sms|seo|utm|utc|iso|isbn|ean|upc|iban|vat|vin|ssn|crm|cms|erp|sla|hr|ci|uk|eu|usa|usd|eur|gbp',
  ].join('|')})(s?)$`,
  'i',
);

/** `first_name` and `firstName` become "first name". Acronyms keep or get their capitals: "US states", "API keys". */
export function wordsOf(name: string): string {
  const words = name
    .replaceAll(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu}{2})(?=\p{Lu}\p{Ll}{2})/gu, ' ')
    .split(/[\s_.]+/)
    .filter(Boolean);
  const spelt = words.map((word, index) => {
    const [, letters, ending = ''] = acronym.exec(word) ?? [];
    if (letters) return letters.toUpperCase() + ending.toLowerCase();
    // At the end it is the pronoun, as in `contact_us`.
    if (/^us$/i.test(word) && index === 0 && words.length > 1) return 'US';
    return /^\p{Lu}{2,}$/u.test(word) && /\p{Ll}/u.test(name) ? word : word.toLowerCase();
  });
  return spelt.join(' ') || name;
}

/** A column's name in words. Only a key is known to end in "ID": `customerid`, but not `paid`. */
export function columnWords(table: Table, name: string): string {
  return isKeyColumn(table, name) ? keyWords(name) : wordsOf(name);
}

/** The name of a key's column in words: "customer ID" for `customer_id` and `customerid`. */
export function keyWords(name: string): string {
  return wordsOf(name).replace(/(?<=\p{Ll}{3})(?<![gu]u)id$/u, ' ID');
}

/** A table's name in words, without the prefix that all tables share: "post meta" for `wp_postmeta`. */
export function tableWords({ name, prefix }: Table): string {
  const words = wordsOf(name).replace(/(?<=\p{Ll}{3})meta$/u, ' meta');
  return prefix && words.toLowerCase().startsWith(`${prefix} `) ? words.slice(prefix.length + 1) : words;
}

export function capitalized(text: string): string {
  // The pattern is slow, and every field of every search comes through here.
  if (text < '\x7f') return text.charAt(0).toUpperCase() + text.slice(1);
  return text.replace(/^\p{Ll}/u, (letter) => letter.toUpperCase());
}

/** A label as it reads inside a sentence. */
export function uncapitalized(text: string): string {
  return text.replace(/^\p{Lu}(?!\p{Lu})/u, (letter) => letter.toLowerCase());
}

const spacedNames = new Map<string, string>();
const mostSpacedNames = 50_000;

/** A name in lower case with a space between its words, for matching: `APIKey` and `api_key` both give "api key". */
export function spacedName(name: string): string {
  // Start-up asks several times for the name of every column, and many tables share theirs.
  const known = spacedNames.get(name);
  if (known !== undefined) return known;
  const spaced = name
    .replaceAll(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, ' ')
    .replaceAll(/[^\p{L}\p{M}\p{N}]+/gu, ' ')
    .trim()
    .toLowerCase();
  if (spacedNames.size < mostSpacedNames) spacedNames.set(name, spaced);
  return spaced;
}
