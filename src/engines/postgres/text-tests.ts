// Each test here has two parts. The first compares the value in lower case with the folded term, which settles nearly
// every row. The second folds the few unusual values. Where the column has an index, the second part also lists the
// term's likely spellings, so that the index can serve both.

import { foldText } from '../../query/same-text.js';
import { isTextual } from '../../schema/column-type.js';
import type { Folding, Operand } from '../../sql/dialect.js';
import { allOf, anyOf, join, type Sql, sql } from '../../sql/fragment.js';
import { likePattern, type TextTest } from '../../sql/like.js';
import { hasTrigram, likeSpellings, wholeSpellings, wideSpellings } from '../../sql/spellings.js';
import type { Folder } from './folding.js';
import { literal } from './quoting.js';
import type { TextForms } from './text.js';

/** A longer list is joined as a table. */
const longestShortList = 20;
/** The planner expects rows for every spelling, so a longer list needs a test beside it that lowers the estimate. */
const fewSpellings = 8;
const unitSeparator = '\x1f';

export interface TextTests {
  isOneOf(operand: Operand, values: readonly string[], folding: Folding): Sql;
  holds(operand: Operand, test: TextTest, folding: Folding): Sql;
}

export function textTests(forms: TextForms, folder: Folder): TextTests {
  const { textOf, termOf } = forms;

  /** An index knows no other collation than the column's, so it cannot serve a term that needs one. */
  const usesIndex = (operand: Operand, folding: Folding, index: 'folded' | 'substrings', terms: string[]): boolean =>
    mayHaveIndex(operand, folding, index) &&
    !operand.type.collation?.always &&
    !(folder.hasAsciiCase(operand.type) && terms.some((term) => /\P{ASCII}/u.test(term)));

  const isOneOf: TextTests['isOneOf'] = (operand, values, folding) => {
    if (values.length === 0) return sql`FALSE`;
    const terms = [...new Set(values.flatMap(folder.foldedTerms))];
    const lower = (term: Sql): Sql => sql`lower(${termOf(term, operand, folding, terms)})`;
    const isIn = (text: Sql, list: readonly string[], isShort = true): Sql => {
      if (list.length === 1) return sql`${text} = ${lower(sql`${list[0] ?? ''}::text`)}`;
      // This is folded into a constant list, which an index serves under OR too, and which a shard can be sent.
      const isConstant = isShort || (isRemote(operand) && !folding.ignoreAccents);
      if (!isConstant || list.some((term) => term.includes(unitSeparator))) {
        return sql`${text} IN (SELECT ${lower(sql`t`)} FROM unnest(${list}::text[]) t)`;
      }
      return sql`${text} = ANY (string_to_array(${lower(sql`${list.join(unitSeparator)}::text`)}, chr(31)))`;
    };
    const text = sql`lower(${textOf(operand, folding, terms)})`;
    const isIndexed = usesIndex(operand, folding, 'folded', terms);
    const spellings = isIndexed ? wholeSpellings(values) : [];
    if (isIndexed && spellings.length <= fewSpellings) return isIn(text, spellings);
    if (terms.length > longestShortList) {
      if (isIndexed) return isIn(text, spellings, false);
      const key = folder.keyOf(operand, folding, values);
      return sql`${key} IN (SELECT ${termOf(sql`t`, operand, folding)} FROM unnest(${terms}::text[]) t)`;
    }
    const folded = folder.fold(operand, folding, values);
    const isFoldedTerm = terms.map((term) => termOf(sql`${term}::text`, operand, folding));
    return anyOf([
      isIn(text, terms),
      allOf([
        folded.isUnusual,
        sql`${folded.text} IN (${join(isFoldedTerm.map((term) => (folding.ignoreAccents ? sql`lower(${term})` : term)))})`,
        ...(isIndexed ? [isIn(text, spellings)] : []),
      ]),
    ]);
  };

  const holds: TextTests['holds'] = (operand, { place, text }, folding) => {
    // A term of nothing but invisible characters is a search for them.
    const isFolded = foldText(text) !== '';
    const terms = isFolded ? folder.foldedTerms(text) : [text];
    // Accents come off before the term is escaped, because unaccent turns some characters into % and \.
    const patterns = terms.map((term) =>
      folding.ignoreAccents
        ? patternOf(sql`lower(${termOf(sql`${term}::text`, operand, folding, terms)})`, place)
        : sql`${likePattern({ place, text: term })}`,
    );
    const column = textOf(operand, folding, terms);
    const plain = patterns.map((pattern) => sql`${column} ILIKE ${pattern}`);
    if (!isFolded || !(isTextual(operand.type) || operand.type.kind === 'enum')) return anyOf(plain);

    const canSeek = usesIndex(operand, folding, 'substrings', terms) && hasIndexKeys({ place, text });
    // Where the index's own condition is exact, the rows that it finds need not be tested a second time.
    const wide = canSeek && !folding.ignoreAccents ? wideSpellings({ place, text }) : undefined;
    if (wide) return anyOf([...plain, sql`${column} LIKE ANY (${seekable(operand, wide)}::text[])`]);

    const folded = folder.fold(operand, folding, [text]);
    const exact = anyOf(patterns.map((pattern) => sql`${folded.text} LIKE ${pattern}`));
    const spellings = canSeek
      ? [isLikeAny(operand, column, seekable(operand, likeSpellings({ place, text })), folding)]
      : [];
    return anyOf([...plain, allOf([folded.isUnusual, exact, ...spellings])]);
  };

  /** Where only ASCII counts as letters, a pattern in wide ones would have the whole index read. */
  const seekable = ({ type }: Operand, patterns: readonly string[]): string[] =>
    patterns.filter((pattern) => !folder.hasAsciiCase(type) || /[a-z\d]/i.test(pattern));

  const isLikeAny = (operand: Operand, column: Sql, patterns: readonly string[], folding: Folding): Sql => {
    if (patterns.length === 0) return sql`FALSE`;
    if (!folding.ignoreAccents) return sql`${column} ILIKE ANY (${patterns}::text[])`;
    const unaccented = patterns.map((pattern) => termOf(sql`${pattern}::text`, operand, folding, []));
    return sql`${column} ILIKE ANY (ARRAY[${join(unaccented)}])`;
  };

  return { isOneOf, holds };
}

/** The LIKE pattern for a text that only the database knows. */
export function patternOf(text: Sql, place: TextTest['place']): Sql {
  const escaped = sql`regexp_replace(${text}, ${literal('[\\\\%_]')}, ${literal('\\\\\\&')}, 'g')`;
  return sql`(${literal(place === 'start' ? '' : '%')} || ${escaped} || ${literal(place === 'end' ? '' : '%')})`;
}

export function isRemote({ home }: Operand): boolean {
  return home?.table.kind === 'foreign';
}

/** The indexes behind a view, a foreign table or a computed field are unknown. */
function mayHaveIndex({ home, type }: Operand, { factsOf }: Folding, index: 'folded' | 'substrings'): boolean {
  if (!home) return type.holder === undefined;
  const facts = ['view', 'foreign'].includes(home.table.kind) ? undefined : factsOf?.(home.table);
  return facts?.[index].has(home.column) ?? true;
}

/** A trigram index needs three letters in a row, or the start of a word. */
function hasIndexKeys({ place, text }: TextTest): boolean {
  const folded = foldText(text);
  return hasTrigram(folded) || /[^\p{L}\p{N}][\p{L}\p{N}]/u.test(`${place === 'start' ? ' ' : ''}${folded}`);
}
