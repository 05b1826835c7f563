import type { ValueTest } from '../../../query/search.js';
import type { Document, Weight } from '../../../registry/model.js';
import type { Table } from '../../../schema/table.js';
import type { Dialect, Folding, Operand } from '../../../sql/dialect.js';
import { allOf, anyOf, join, type Sql, sql, verbatim } from '../../../sql/fragment.js';
import { columnsOf, literal, name, tableName } from '../quoting.js';
import { foldedMatchesRegExp } from '../text.js';
import { indexedWords, indexOn, storedForms, type Vocabulary } from './indexes.js';
import { alternativesIn, type Phrase, patternOf, phraseOf } from './phrases.js';

// A regular expression decides whether a text has a word. MATCH only narrows the rows down first, where an index is
// sure to hold the word. So the answer is the same without the index, and for words that it leaves out.

const weights: Readonly<Record<Weight, number>> = { A: 1, B: 0.4, C: 0.2, D: 0.1 };

// MATCH needs the table itself, whereas the record's alias may stand for a subquery.
const indexed = name('_words');

export interface FullText extends Pick<Dialect, 'hasWords' | 'rank'> {
  test(operand: Operand, test: Extract<ValueTest, { kind: 'words' }>, folding: Folding): Sql;
}

export function fullText(vocabulary: Vocabulary): FullText {
  /** Whether the row is among those in which the indexes find the phrase's words. Nothing where one cannot tell. */
  const narrowed = (row: Sql, table: Table, columns: readonly string[], phrase: Phrase, folding: Folding): Sql[] => {
    if (folding.inOrderedScan) return [];
    const selects: Sql[] = [];
    for (const index of new Set(columns.map((column) => indexOn(table, column)))) {
      const words = index ? indexedWords(vocabulary, table, index, phrase, folding) : [];
      if (!index || words.length === 0) return [];
      const match = matchOf(
        index,
        words.map((forms) => `+(${storedForms(table, index, forms).join(' ')})`),
      );
      selects.push(
        sql`SELECT ${columnsOf(indexed, table.primaryKey)} FROM ${tableName(table)} AS ${indexed} WHERE ${match}`,
      );
    }
    // No index serves an OR of two MATCHes, nor a UNION right under IN.
    const keys =
      selects.length > 1 ? sql`SELECT * FROM (${join(selects, ' UNION ')}) AS ${indexed}` : (selects[0] as Sql);
    return [sql`(${columnsOf(row, table.primaryKey)}) IN (${keys})`];
  };

  return {
    test(operand, { text, language }, folding) {
      const { home } = operand;
      const alternatives = alternativesIn(text, language).map((demands) =>
        demands.flatMap(({ phrase, excluded }) => {
          const has = hasPhrase(operand, phrase, folding);
          if (excluded) return sql`NOT (${has})`;
          return [...(home ? narrowed(home.row, home.table, [home.column], phrase, folding) : []), has];
        }),
      );
      return anyOf(alternatives.map(allOf));
    },

    hasWords(row, { table, parts, language }, text, folding) {
      const phrase = phraseOf(text, language);
      const columns = parts.map(({ field }) => field.key);
      const has = anyOf(parts.map((part) => partHas(row, part, phrase, folding)));
      return allOf([...narrowed(row, table, columns, phrase, folding), has]);
    },

    rank(row, { table, parts, language }, texts, folding) {
      const phrases = texts.map((text) => phraseOf(text, language));
      const weightOf = (column: string): number => {
        const part = parts.find(({ field }) => field.key === column);
        return part ? weights[part.weight] : 0;
      };
      // An index over several columns has the least of their weights.
      const weightOfIndex = (index: readonly string[]): number => Math.min(...index.map(weightOf));

      const used = new Set(parts.flatMap(({ field }) => [indexOn(table, field.key) ?? []]));
      const matches = [...used].flatMap((index) => {
        if (index.length === 0 || weightOfIndex(index) === 0) return [];
        const words = phrases.flatMap((phrase) => indexedWords(vocabulary, table, index, phrase, folding)).flat();
        return words.length > 0 ? sql`${verbatim(weightOfIndex(index))} * ${matchOf(index, words)}` : [];
      });
      const sameRow = sql`(${columnsOf(indexed, table.primaryKey)}) = (${columnsOf(row, table.primaryKey)})`;
      const scores =
        matches.length > 0
          ? [sql`(SELECT ${join(matches, ' + ')} FROM ${tableName(table)} AS ${indexed} WHERE ${sameRow})`]
          : [];

      // What no index has counted earns its column's weight just for being there.
      for (const part of parts) {
        const index = indexOn(table, part.field.key);
        for (const phrase of phrases) {
          const counted = index && indexedWords(vocabulary, table, index, phrase, folding).length > 0;
          const rest = weights[part.weight] - (counted ? weightOfIndex(index) : 0);
          if (rest > 0) scores.push(sql`IF(${partHas(row, part, phrase, folding)}, ${verbatim(rest.toFixed(1))}, 0)`);
        }
      }
      // Every write to the table shifts all scores a little, which would make a cursor skip or repeat whole runs of
      // equal ones. In steps of 5% they seldom move.
      return sql`ROUND(20 * LN(1e-12 + ${join(scores, ' + ')}))`;
    },
  };
}

function matchOf(index: readonly string[], terms: readonly string[]): Sql {
  return sql`MATCH (${columnsOf(indexed, index)}) AGAINST (${literal(terms.join(' '))} IN BOOLEAN MODE)`;
}

function partHas(row: Sql, { field }: Document['parts'][number], phrase: Phrase, folding: Folding): Sql {
  return hasPhrase({ value: columnsOf(row, [field.key]), type: field.type }, phrase, folding);
}

function hasPhrase(operand: Operand, phrase: Phrase, folding: Folding): Sql {
  return foldedMatchesRegExp(operand, patternOf(phrase, folding), phrase.flat());
}
