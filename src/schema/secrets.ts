import { isNumeric, type TypeKind } from './column-type.js';
import { spacedName } from './labels.js';
import { singular } from './nouns.js';
import { asWords } from './patterns.js';
import { type Column, isKeyColumn, type Table } from './table.js';

const cardNumber = '(^|(credit|debit|payment|bank|full|billing|customer) ?)(card|cc) ?(number|num|no|nr)';

const secretName = asWords(
  String.raw`\w*(pass ?(word|wd|phrase|code|hash|salt|key)|secret(?!ar)|credential)\w*`,
  String.raw`\w*token(s|hash)?|\w*pwd|pw|pwhash|salt$|[th]?otp|jwt|cvv|cvc|nonce|mnemonic|seed phrase|dsn`,
  '(?<!(boarding|season|annual|day|bus|rail|ski|lift|gate|hall|guest|visitor|parking|mountain|first|second) )pass$',
  String.raw`\w*(api|access|priv|private|signing|encryption|auth|sess|session|activation|hmac) ?keys?`,
  '(app|client|consumer|license|licence|master|shared|stream|recovery|reset|confirmation|verification|webhook) ?keys?',
  '(invite|invitation|enroll?ment|download|unsubscribe) ?keys?',
  'key ?(hash|digest|auth)|hashed ?key|(remember|reset|activation|confirmation) (digest|hash|me)',
  '(auth|authorization|verification|verify|recovery|backup|reset|activation|access|security|login|mfa|2fa) ?codes?',
  'code (verifier|challenge)|security (answer|stamp)|sess(ion)? ?(data|cookie)|auth (cookie|header|data)',
  '(en)?crypted|ciphertext|connection string|pin$|pin (hash|digest)',
  `${cardNumber}|credit ?card$`,
);

/** A number is a secret only under one of these names. Under any other it counts or measures, like `input_tokens`. */
const secretNumber = asWords(
  `(pass ?(word|code)|secret|[th]?otp|otp code|pin|cvv|cvc|${cardNumber})$`,
  '(auth|verification|recovery|reset|activation|access|security|login|mfa|2fa) ?(code|token)$',
);

/** A last word that makes the name one of a fact about a secret, such as `token_type`. */
const describing = asWords(
  '(id|at|on|by|date|time|count|length|limit|usage|used|rate|cost|price|type|kind|name|label|title|description|symbol)$',
  '(status|state|scopes?|expiry|expires|expiration|lifetime|ttl|algorithm|algo|method|format|version|policy|provider)$',
  '(enabled|required|changed|prefix|last ?(4|four)|endpoint)$',
);

/** In a table of credentials or sessions, a column of such a name is the secret itself. */
const contents = asWords(
  '^((raw|plain|hashed|sess|session) )?(key|value|code|data|payload|content|hash|digest|seed)$',
  '^(sid|sess|session|sess(ion)? ?id|attribute bytes)$',
);
const credentialTable = asWords(
  '(second|two|multi|mfa|auth) ?factors?|2fa|mfa|[th]otp ?devices?|oauth2?( \\w+)? (grant|code)s?',
  '^(keys?|verifications?|licen[cs]es?)$|magic links?|(email|phone) ?(verification|confirmation)s?',
);
const variableTable = asWords('(ci|env|environment|pipeline|deploy|deployment)( \\w+)* (variable|var)s?$');
const cardTable = asWords('(credit|debit|payment|bank) ?cards?$', 'payment methods?$');
const signOfLogin =
  /expir|last (activity|access)|lifetime|user agent|^ip( |$)|^(sid|sess|data|payload)$|^sess(ion)? ?(key|data)/;

const neverSecret: readonly TypeKind[] = [
  'boolean',
  'date',
  'time',
  'timestamp',
  'instant',
  'interval',
  'enum',
  'float',
];

/**
 * The names of the columns that look like secrets, going by their name, their type and their table's name:
 * `users.password` and `api_keys.key`, but not `usage.input_tokens` or `settings.key`.
 */
export function secretColumns(table: Table): string[] {
  const candidates = table.columns.filter(({ type }) => !neverSecret.includes(type.kind));
  const byTable = secretsOfTable(table);
  const found = candidates.filter((column) => isSecretByName(column) || byTable(column));
  const isStore = holdsLogins(table) || (holdsCredentials(table) && found.length === 0);
  // A session's id is its cookie, and a table of tokens that has no other secret keeps the token as its key.
  const ids = isStore
    ? candidates.filter(({ name, type }) => table.primaryKey.join() === name && !isNumeric(type))
    : [];
  return [...new Set([...found, ...ids])].map(({ name }) => name);
}

/** Whether the column holds bytes that nobody could read or type. A binary key is shown, in hexadecimal. */
export function isBlob(table: Table, { name, type }: Column): boolean {
  return type.kind === 'binary' && !isKeyColumn(table, name);
}

function isSecretByName({ name, type }: Column): boolean {
  const spaced = spacedName(name);
  return isNumeric(type) ? secretNumber.test(spaced) : looksSecret(spaced);
}

function looksSecret(spaced: string): boolean {
  return secretName.test(spaced.replace(/ ?\d+$/, '')) && !describing.test(spaced);
}

/** The test for columns whose own name is harmless, and which are secrets because of the table that they are in. */
function secretsOfTable(table: Table): (column: Column) => boolean {
  const tableName = spacedName(table.name);
  const named =
    (pattern: RegExp) =>
    ({ name }: Column): boolean =>
      pattern.test(spacedName(name));
  if (variableTable.test(tableName)) return named(/^value$/);
  if (cardTable.test(tableName)) return named(/^(number|pan|code)$/);
  if (!holdsCredentials(table) && !holdsLogins(table)) return () => false;
  return (column) => (isNumeric(column.type) ? named(/^code$/) : named(contents))(column);
}

function holdsCredentials({ name }: Table): boolean {
  const spaced = spacedName(name);
  return looksSecret(singular(spaced)) || credentialTable.test(spaced);
}

/** Tells a store of login sessions from the sessions of a conference or a course. */
function holdsLogins({ name, columns }: Table): boolean {
  if (!/session(s| store| attributes)?$/.test(spacedName(name))) return false;
  const names = columns.map((column) => spacedName(column.name));
  return (
    names.some((other) => signOfLogin.test(other)) && !names.some((other) => /^(title|topic|subject)$/.test(other))
  );
}
