import type { ValueTest } from '../../query/search.js';
import { typeOf } from '../../schema/column-type.js';
import type { Folding, Operand } from '../../sql/dialect.js';
import { allOf, anyOf, join, nothing, type Sql, sql } from '../../sql/fragment.js';
import { likePattern, spellingsOf } from '../../sql/like.js';
import { dependableStart, ignoresAccents, ignoresCase, losesEmoji } from './collations.js';
import { literal } from './quoting.js';
import { asKey, asText, utf8 } from './values.js';

// No collation means what a search does: most ignore accents and trailing spaces, the rest mind case. So each test has
// two parts. The exact one works on folded text. Before it stands a wider one on the bare column, which its index serves.

type Place = Extract<ValueTest, { kind: 'text' }>['place'];

const combiningMarks = literal('[\\x{300}-\\x{36f}]');
const ligatures = { ß: 'ss', æ: 'ae', œ: 'oe' };
/** Beyond this many ranges, reading the table is quicker than planning how not to. */
const mostRanges = 256;

export function textIsOneOf(operand: Operand, values: readonly string[], folding: Folding): Sql {
  if (values.length === 0) return sql`FALSE`;
  const terms = folding.ignoreAccents ? values : values.flatMap(spellingsOf);
  const fold = folderFor(folding, terms);
  const exact = sql`${sealed(fold(asText(operand)))} IN (${join(terms.map((term) => sealed(termOf(term, fold))))})`;
  return allOf([...equalByIndex(operand, terms, folding), exact]);
}

/** By the column's own collation, as a join compares. A text that its character set cannot hold equals nothing. */
export function keyIsOneOf({ value, type }: Operand, keys: readonly string[]): Sql {
  if (!type.ownCollation) return anyOf(keys.map((key) => sql`${asText({ value, type })} = ${literal(key)}`));
  return anyOf(
    keys.map((key) => {
      const own = asKey({ value: literal(key), type: typeOf('text') }, type);
      return sql`(${value} = ${own} AND ${utf8(own)} = ${literal(key)} COLLATE utf8mb4_bin)`;
    }),
  );
}

export function textHolds(operand: Operand, place: Place, text: string, folding: Folding): Sql {
  const terms = folding.ignoreAccents ? [text] : spellingsOf(text);
  const fold = folderFor(folding, terms);
  const tests = terms.map((term) => {
    const pattern = likePattern({ place, text: term });
    const exact = sql`${fold(asText(operand))} LIKE ${termOf(pattern, fold)}${escapeFor(pattern)}`;
    return allOf([...(folding.ignoreAccents ? [] : heldByColumn(operand, place, term)), exact]);
  });
  return anyOf(tests);
}

/** `a = b` or `a LIKE b` for two values that are both in the rows. */
export function textsMatch(left: Operand, place: Place | 'whole', right: Operand, folding: Folding): Sql {
  if (place === 'whole') return sql`${textKey(left, folding)} = ${textKey(right, folding)}`;
  const [a, b] = [left, right].map((operand) => folderFor(folding)(asText(operand))) as [Sql, Sql];
  const escaped = sql`REPLACE(REPLACE(REPLACE(${b}, '!', '!!'), '%', '!%'), '_', '!_')`;
  const pieces = [...(place === 'start' ? [] : [sql`'%'`]), escaped, ...(place === 'end' ? [] : [sql`'%'`])];
  return sql`${a} LIKE CONCAT(${join(pieces)}) ESCAPE '!'`;
}

/** The same for two texts exactly if they are equal. */
export function textKey(operand: Operand, folding: Folding): Sql {
  return sealed(folderFor(folding)(asText(operand)));
}

export function matchesRegExp(operand: Operand, pattern: string): Sql {
  return sql`${asText(operand)} COLLATE utf8mb4_bin REGEXP ${regExpOf(pattern)}`;
}

/** A pattern sets its own flags, whatever the column's collation and the server's defaults. */
export function regExpOf(pattern: string): Sql {
  return literal(`(?is-x)${pattern}`);
}

/** Left out, `terms` may be anything. */
function folderFor({ ignoreAccents }: Folding, terms?: readonly string[]): (text: Sql) => Sql {
  const replaced = (text: Sql, [from, to]: readonly [string, string]): Sql =>
    sql`REPLACE(${text}, ${literal(from)}, ${literal(to)})`;
  return (text) => {
    // The collation chooses the table of cases, and the default one lacks many letters.
    const lower = sql`LOWER(${text} COLLATE utf8mb4_unicode_520_ci)`;
    // This collation ignores accents, but LIKE goes letter by letter.
    if (ignoreAccents) {
      return Object.entries(ligatures).reduce(
        replaced,
        sql`REGEXP_REPLACE(${lower}, ${combiningMarks}, ${literal('')})`,
      );
    }
    const hasSigma = terms?.some((term) => /σ/iu.test(term)) ?? true;
    return sql`(${hasSigma ? replaced(lower, ['ς', 'σ']) : lower} COLLATE utf8mb4_bin)`;
  };
}

function termOf(term: string, fold: (text: Sql) => Sql): Sql {
  return /\P{ASCII}/u.test(term) ? fold(literal(term)) : literal(term.toLowerCase());
}

/** Makes trailing spaces count. A tab sorts before every letter. */
function sealed(text: Sql): Sql {
  return sql`CONCAT(${text}, ${literal('\t')})`;
}

/** Under NO_BACKSLASH_ESCAPES, LIKE has no escape character of its own. */
function escapeFor(pattern: string): Sql {
  return pattern.includes('\\') ? sql` ESCAPE ${literal('\\')}` : nothing;
}

function like({ value }: Operand, place: Place, text: string): Sql {
  const pattern = likePattern({ place, text });
  return sql`${value} LIKE ${literal(pattern)}${escapeFor(pattern)}`;
}

function equalByIndex(operand: Operand, terms: readonly string[], { ignoreAccents }: Folding): Sql[] {
  const { value, type } = operand;
  const isAmong = (texts: readonly string[]): Sql[] =>
    texts.length > 0 ? [sql`${value} IN (${join(texts.map(literal))})`] : [];
  if (ignoreAccents) return ignoresAccents(type) ? isAmong(terms) : [];
  // Under PAD_CHAR_TO_FULL_LENGTH, MySQL's newer collations count the spaces that fill a CHAR.
  const isPadded = type.native === 'char' && /_0900_/.test(type.ownCollation ?? '');
  const isWhole = (term: string): boolean => !isPadded && ignoresCase(type) && dependableStart(term, type) === term;
  const starts = terms.filter((term) => !isWhole(term)).map((term) => startsOf(operand, term));
  if (starts.some(({ length }) => length === 0) || starts.flat().length > mostRanges) return [];
  return [anyOf([...isAmong(terms.filter(isWhole)), ...starts.flat()])];
}

function heldByColumn(operand: Operand, place: Place, term: string): Sql[] {
  const start = dependableStart(term, operand.type);
  const starts = place === 'start' ? startsOf(operand, term) : [];
  if (starts.length > 0) return [anyOf(starts)];
  // No index serves this, but it spares most rows the folding.
  return start && ignoresCase(operand.type) ? [like(operand, 'anywhere', start)] : [];
}

/** Ranges of the column's index that together hold every text that starts with the term. None if there are none. */
function startsOf(operand: Operand, term: string): Sql[] {
  const start = dependableStart(term, operand.type).slice(0, losesEmoji(operand.type) ? -1 : undefined);
  if (!start || !operand.type.ownCollation) return [];
  return (ignoresCase(operand.type) ? [start] : casesOf(start)).map((text) => like(operand, 'start', text));
}

/** Every way to write the first few letters in upper and lower case. */
function casesOf(text: string): string[] {
  let cases = [''];
  for (const letter of text) {
    const forms = new Set([letter.toLowerCase(), letter.toUpperCase()]);
    if (/[σÿ]/iu.test(letter) || cases.length * forms.size > 16) break;
    cases = cases.flatMap((start) => [...forms].map((form) => start + form));
  }
  return cases;
}
