import type { Comparison } from '../../query/search.js';
import { type ColumnType, isDated, isNumeric, isTextual } from '../../schema/column-type.js';
import type { Dialect, Operand } from '../../sql/dialect.js';
import { allOf, join, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { type ExactTest, exactTest, notNaN, rangeTest } from './exact-tests.js';
import type { Folder } from './folding.js';
import type { Installation } from './installation.js';
import { asJsonb } from './json.js';
import { literal, name } from './quoting.js';
import { asText, type TextForms } from './text.js';
import { isRemote, patternOf, textTests } from './text-tests.js';
import { comparableOf, outOfDomain } from './values.js';

const signs: Partial<Record<Comparison, string>> = { eq: '=', gt: '>', gte: '>=', lt: '<', lte: '<=' };
const places = { starts_with: 'start', ends_with: 'end', contains: 'anywhere' } as const;

// White space as Unicode has it. What `\s` covers depends on the locale.
const notSpace = literal('[^\\t-\\r \\u0085\\u00a0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff]');

export function valueTests(
  { trigram, collation: fallback }: Installation,
  forms: TextForms,
  folder: Folder,
): Pick<Dialect, 'test' | 'absent' | 'compare'> {
  const { textOf, termOf } = forms;
  const texts = textTests(forms, folder);

  const test: Dialect['test'] = (operand, question, folding) => {
    const { value, type } = operand;
    switch (question.kind) {
      case 'present':
        return sql`${wholeOf(operand)} IS NOT NULL`;
      case 'filled':
        return isFilled(operand);
      case 'oneOf':
        if (!isTextual(type) || type.address === 'ip') return exactTest(operand, question);
        if (!question.exact || question.values.length === 0) return texts.isOneOf(operand, question.values, folding);
        return sql`${value} IN (${join(question.values.map((text) => sql`${text}`))})`;
      case 'range':
        return exactTest(operand, question);
      case 'text':
        return texts.holds(operand, question, folding);
      case 'element': {
        if (type.bounds) return rangeTest(operand, type.bounds, question.test as ExactTest);
        const elementType = { ...(type.element as ColumnType), collation: type.collation, holder: type.native };
        const element = { value: outOfDomain(sql`u.e`, elementType), type: elementType };
        const some = sql`EXISTS (SELECT FROM (SELECT unnest(${value}) AS e) u WHERE ${test(element, question.test, folding)})`;
        // Under most keys of JSON there is no list, and asking that is much quicker than the subquery.
        return type.reach && type.reach !== 'everywhere' ? allOf([sql`${value} IS NOT NULL`, some]) : some;
      }
      case 'pattern':
        return sql`${textOf(operand, { ignoreAccents: false }, [question.pattern])} ~* ${question.pattern}`;
      case 'words': {
        if (type.kind === 'tsvector')
          return sql`${value} @@ ${forms.queryOf(question.text, question.language, { ignoreAccents: false })}`;
        const vector = forms.vectorOf(asText(operand), question.language, folding);
        return sql`${vector} @@ ${forms.queryOf(question.text, question.language, folding)}`;
      }
      case 'similar': {
        const term = termOf(sql`${question.text}::text`, operand, folding, []);
        return sql`${textOf(operand, folding, [])} OPERATOR(${name(trigram ?? 'public')}.%>) ${term}`;
      }
    }
  };

  const compare: Dialect['compare'] = (left, comparison, right, options) => {
    const sign = signs[comparison];
    if (sign && !isTextual(left.type) && left.type.kind !== 'enum') {
      const [a, b] = [alignedWith(left, right, options.timeZone), alignedWith(right, left, options.timeZone)];
      return allOf([sql`${a} ${verbatim(sign)} ${b}`, ...notNaN(left), ...notNaN(right)]);
    }
    // Two columns may have different collations, and neither wins unless one is named.
    const collation = {
      name: (left.type.collation ?? right.type.collation ?? fallback)?.name ?? 'default',
      always: true,
    };
    const [a, b] = [left, right].map(({ value, type }) =>
      folder.keyOf({ value, type: { ...type, collation } }, options),
    ) as [Sql, Sql];
    if (sign) return sql`${a} ${verbatim(sign)} ${b}`;
    return sql`${a} LIKE ${patternOf(b, places[comparison as keyof typeof places])}`;
  };

  return { test, absent: (operand) => sql`${wholeOf(operand)} IS NULL`, compare };
}

function isFilled(operand: Operand): Sql {
  const { value, type } = operand;
  if (type.kind === 'array') return sql`cardinality(${value}) > 0`;
  if (type.kind === 'json') {
    const json = asJsonb(value, type.native);
    return sql`(${json} NOT IN ('[]', '{}') AND (${json} #>> '{}') ~ ${notSpace})`;
  }
  // A condition that names a collation is not sent to a shard.
  if (isRemote(operand) && !type.collation?.always) return sql`${asText(operand)} ~ ${notSpace}`;
  return sql`(${asText(operand)} COLLATE "C") ~ ${notSpace}`;
}

/** IS NULL and IS NOT NULL look at the parts of a composite value, so one is not the complement of the other. */
function wholeOf({ value, type }: Operand): Sql {
  return type.kind === 'other' ? sql`${value}::text` : value;
}

/** One side of a comparison of two fields, in the terms of the other. */
function alignedWith(operand: Operand, { type: other }: Operand, timeZone: string): Sql {
  const { type } = operand;
  const value = comparableOf(operand);
  if (isNumeric(type))
    return type.kind === 'float' && type.native !== other.native ? sql`${value}::text::numeric` : value;
  if (!isDated(type) || type.kind === other.kind || type.kind === 'date') return value;
  const local = type.kind === 'instant' ? sql`(${value} AT TIME ZONE ${timeZone})` : value;
  // A date is the whole day.
  return other.kind === 'date' ? sql`${local}::date` : local;
}
