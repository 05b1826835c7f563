// No collation means what a search does: most ignore accents and trailing spaces, the rest mind case. So each test has
// two parts. The exact one works on folded text. Before it stands a wider one on the bare column, which is quicker.

import { foldText } from '../../query/same-text.js';
import { typeOf } from '../../schema/column-type.js';
import type { Folding, Operand, Sign } from '../../sql/dialect.js';
import { allOf, anyOf, join, type Sql, sql, verbatim } from '../../sql/fragment.js';
import type { TextTest } from '../../sql/like.js';
import { dependableStart, ignoresCase } from './collations.js';
import { type Folded, fold, foldedTerms } from './folding.js';
import { equalByIndex, startByIndex } from './index-ranges.js';
import { unescapedJson } from './json.js';
import { like, literal } from './quoting.js';
import { isShortText, longestShortText } from './types.js';
import { asKey, asText, utf8 } from './values.js';

const mostQuickTerms = 10;

export function textIsOneOf(operand: Operand, values: readonly string[], folding: Folding): Sql {
  if (values.length === 0) return sql`FALSE`;
  const terms = [...new Set(values.flatMap((value) => foldedTerms(value, folding)))];
  const folded = fold(searchedText(operand), folding, values);
  const exact = sql`${sealed(folded.text)} IN (${join(terms.map((term) => literal(`${term}\t`)))})`;
  const byIndex = equalByIndex(operand, values, folding);
  return allOf([...(byIndex.length > 0 ? byIndex : quickTest(operand, 'start', terms, folded, folding)), exact]);
}

/** By the column's own collation, as a join compares. A text that its character set cannot hold equals nothing. */
export function keyIsOneOf(operand: Operand, keys: readonly string[]): Sql {
  if (!operand.type.ownCollation) return anyOf(keys.map((key) => sql`${asText(operand)} = ${literal(key)}`));
  const isKey = (key: string): Sql => {
    const own = inOwnCollation(key, operand);
    return sql`(${operand.value} = ${own} AND ${utf8(own)} = ${literal(key)} COLLATE utf8mb4_bin)`;
  };
  return anyOf(keys.map(isKey));
}

export function textHolds(operand: Operand, { place, text }: TextTest, folding: Folding): Sql {
  const subject = searchedText(operand);
  // A term of nothing but invisible characters is a search for them.
  if (foldText(text) === '') return like(sql`${subject} COLLATE utf8mb4_bin`, { place, text });
  const folded = fold(subject, folding, [text]);
  const terms = foldedTerms(text, folding);
  const exact = anyOf(terms.map((term) => like(folded.text, { place, text: term })));
  const byIndex = place === 'start' ? startByIndex(operand, text, folding) : [];
  return allOf([...(byIndex.length > 0 ? byIndex : quickTest(operand, 'anywhere', terms, folded, folding)), exact]);
}

/** A wider test that no index serves, but that spares most rows the change of case, which is slow. */
function quickTest(
  { value, type }: Operand,
  place: TextTest['place'],
  terms: readonly string[],
  { isUnusual }: Folded,
  { ignoreAccents }: Folding,
): Sql[] {
  if (ignoreAccents || !ignoresCase(type) || terms.length > mostQuickTerms) return [];
  const starts = [...new Set(terms.map((term) => dependableStart(term, type)))];
  const shortest = starts.filter((start) => !starts.some((other) => other !== start && start.startsWith(other)));
  return [anyOf([...shortest.map((text) => like(value, { place, text })), isUnusual])];
}

/** Compares in the order in which the value sorts. */
export function compareText(operand: Operand, sign: Sign, term: string): Sql {
  if (operand.type.ownCollation) return sql`${operand.value} ${verbatim(sign)} ${inOwnCollation(term, operand)}`;
  return sql`${asText(operand)} COLLATE utf8mb4_unicode_520_ci ${verbatim(sign)} ${literal(term)}`;
}

/** `a = b` or `a LIKE b` for two values that are both in the rows. */
export function textsMatch(left: Operand, place: TextTest['place'] | 'whole', right: Operand, folding: Folding): Sql {
  if (place === 'whole') return sql`${textKey(left, folding)} = ${textKey(right, folding)}`;
  const [a, b] = [left, right].map((operand) => fold(asText(operand), folding).text) as [Sql, Sql];
  const escaped = sql`REPLACE(REPLACE(REPLACE(${b}, '!', '!!'), '%', '!%'), '_', '!_')`;
  const pieces = [...(place === 'start' ? [] : [sql`'%'`]), escaped, ...(place === 'end' ? [] : [sql`'%'`])];
  return sql`${a} LIKE CONCAT(${join(pieces)}) ESCAPE '!'`;
}

/** The same for two texts exactly if they are equal. */
export function textKey(operand: Operand, folding: Folding): Sql {
  const { text } = fold(asText(operand), folding);
  // The server takes folded text for one of any length, and would keep its groups on disk. That is twice as slow.
  return sealed(isShortText(operand.type) ? sql`LEFT(${text}, ${verbatim(2 * longestShortText)})` : text);
}

export function matchesRegExp(operand: Operand, pattern: string): Sql {
  return sql`${searchedText(operand)} COLLATE utf8mb4_bin REGEXP ${regExpOf(pattern)}`;
}

/** For a pattern that is made of folded words. */
export function foldedMatchesRegExp(operand: Operand, pattern: string, words: readonly string[]): Sql {
  return sql`${fold(searchedText(operand), { ignoreAccents: false }, words).inAnyCase} REGEXP ${regExpOf(pattern)}`;
}

/** A pattern sets its own flags, whatever the column's collation and the server's defaults. */
export function regExpOf(pattern: string): Sql {
  return literal(`(?is-x)${pattern}`);
}

function searchedText(operand: Operand): Sql {
  return operand.type.kind === 'json' ? unescapedJson(asText(operand)) : asText(operand);
}

/** A term as it is would be an error where the column's character set cannot hold it. */
function inOwnCollation(term: string, { type }: Operand): Sql {
  return /\P{ASCII}/u.test(term) ? asKey({ value: literal(term), type: typeOf('text') }, type) : literal(term);
}

/** Makes trailing spaces count. A tab sorts before every letter. */
function sealed(text: Sql): Sql {
  return sql`CONCAT(${text}, ${literal('\t')})`;
}
