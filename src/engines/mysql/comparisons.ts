import type { Comparison, ValueTest } from '../../query/search.js';
import { isDated, isTextual, typeOf } from '../../schema/column-type.js';
import type { Dialect, Folding, Operand, Sign } from '../../sql/dialect.js';
import { allOf, anyOf, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { exactTest } from './exact-tests.js';
import { localTimeOf } from './instants.js';
import { elementsOf, hasEscapes } from './json.js';
import { cheaperPattern } from './patterns.js';
import { literal } from './quoting.js';
import type { Server } from './server.js';
import { keyIsOneOf, matchesRegExp, textHolds, textIsOneOf, textsMatch } from './text.js';
import { asText, comparableOf, outputOf, presenceOf } from './values.js';

type WordsTest = (operand: Operand, test: Extract<ValueTest, { kind: 'words' }>, folding: Folding) => Sql;

const signs: Partial<Record<Comparison, Sign>> = { eq: '=', gt: '>', gte: '>=', lt: '<', lte: '<=' };
const places = { eq: 'whole', contains: 'anywhere', starts_with: 'start', ends_with: 'end' } as const;

// White space as Unicode has it.
const notSpace = '[^\t-\r \u0085\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff]';

/** Stands in a statement that holds somebody's own pattern, which MariaDB may give up on with a mere warning. */
export const patternMarker = '/* pattern */';

export function valueTest({ product }: Server, hasWords: WordsTest): Dialect['test'] {
  const test: Dialect['test'] = (operand, question, folding) => {
    const { type } = operand;
    switch (question.kind) {
      case 'present':
        return presenceOf(operand);
      case 'filled':
        return isFilled(operand);
      case 'oneOf':
        if (!isTextual(type) || type.address) return exactTest(operand, question);
        return question.exact ? keyIsOneOf(operand, question.values) : textIsOneOf(operand, question.values, folding);
      case 'range':
        return exactTest(operand, question);
      case 'text':
        return textHolds(operand, question, folding);
      case 'element':
        return someElement(operand, question.test, folding);
      case 'pattern':
        return product === 'MySQL'
          ? matchesInFewSteps(operand, question.pattern)
          : sql`${verbatim(patternMarker)} ${matchesRegExp(operand, question.pattern)}`;
      case 'words':
        return hasWords(operand, question, folding);
      case 'similar':
        throw new TypeError('The catalog does not offer similarity.');
    }
  };

  const someElement = (array: Operand, question: ValueTest, folding: Folding): Sql => {
    const { value, type } = array;
    if (type.native === 'set' && question.kind === 'oneOf') {
      return anyOf(question.values.map((member) => sql`FIND_IN_SET(${literal(member)}, ${value}) > 0`));
    }
    const elements = elementsOf(outputOf(array), type, sql`_elements`);
    const passes = test(
      { value: elements.value, type: (type.reach && type.element) || typeOf('text') },
      question,
      folding,
    );
    // Unlike EXISTS, this is never turned into a join, so the test before it still spares rows their table.
    const some = sql`(SELECT 1 FROM ${elements.table} WHERE ${passes} LIMIT 1) IS NOT NULL`;
    return allOf([mayHoldText(array, question, folding), some]);
  };
  return test;
}

/** Spares most rows the table of their elements: a text inside a document stands in the document's text too. */
function mayHoldText({ value, type }: Operand, question: ValueTest, folding: Folding): Sql {
  if (type.reach !== 'everywhere' || question.kind !== 'text') return sql`${value} IS NOT NULL`;
  const document = { value, type: typeOf('text') };
  return anyOf([
    hasEscapes(asText(document)),
    textHolds(document, { place: 'anywhere', text: question.text }, folding),
  ]);
}

function isFilled(operand: Operand): Sql {
  const { value, type } = operand;
  if (type.kind === 'array') return type.native === 'set' ? sql`${value} + 0 > 0` : sql`JSON_LENGTH(${value}) > 0`;
  if (type.kind !== 'json') return matchesRegExp(operand, notSpace);
  const hasText = matchesRegExp({ value: sql`JSON_UNQUOTE(${value})`, type: typeOf('text') }, notSpace);
  // The length of a number or a boolean is 1.
  return sql`(CASE JSON_TYPE(${value}) WHEN 'NULL' THEN FALSE WHEN 'STRING' THEN ${hasText} ELSE JSON_LENGTH(${value}) > 0 END)`;
}

export const compare: Dialect['compare'] = (left, comparison, right, options) => {
  const sign = signs[comparison];
  if (sign && !isTextual(left.type) && left.type.kind !== 'enum') {
    const [a, b] = [alignedWith(left, right, options.timeZone), alignedWith(right, left, options.timeZone)];
    const present = isDated(left.type) ? [left, right].map(presenceOf) : [];
    return allOf([...present, sql`${a} ${verbatim(sign)} ${b}`]);
  }
  if (comparison in places) return textsMatch(left, places[comparison as keyof typeof places], right, options);
  return sql`${asText(left)} COLLATE utf8mb4_unicode_520_ci ${verbatim(sign ?? '=')} ${asText(right)}`;
};

function matchesInFewSteps(operand: Operand, given: string): Sql {
  const { pattern, required } = cheaperPattern(given);
  const matches = matchesRegExp(operand, pattern || '^');
  return required ? sql`IF(${matchesRegExp(operand, required)}, ${matches}, FALSE)` : matches;
}

/** One side of a comparison of two fields, in the terms of the other. */
function alignedWith(operand: Operand, { type: other }: Operand, timeZone: string): Sql {
  const { value, type } = operand;
  if (type.native === 'float' && other.native !== 'float') return outputOf(operand);
  if (!isDated(type) || type.kind === other.kind || type.kind === 'date') return comparableOf(operand);
  const local = type.kind === 'instant' ? localTimeOf(value, timeZone) : value;
  // A date is the whole day.
  return other.kind === 'date' ? sql`DATE(${local})` : local;
}
