import type { Bound, Comparison, ValueTest } from '../../query/search.js';
import { type ColumnType, isDated, isNumeric, isTextual } from '../../schema/column-type.js';
import type { Dialect, Folding, Operand } from '../../sql/dialect.js';
import { allOf, anyOf, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { likePattern, spellingsOf } from '../../sql/like.js';
import { type Grid, integerGrid, onGrid } from '../../sql/numbers.js';
import type { Installation } from './catalog.js';
import { literal, name } from './quoting.js';
import { asText, type TextForms } from './text.js';
import { comparableOf, outOfDomain, termType } from './values.js';

const signs: Partial<Record<Comparison, string>> = { eq: '=', gt: '>', gte: '>=', lt: '<', lte: '<=' };

// White space as Unicode has it. What `\s` covers depends on the locale.
const notSpace = literal('[^\\t-\\r \\u0085\\u00a0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000\\ufeff]');

export function valueTests(
  { trigram, narrowEncoding, collation: fallback }: Installation,
  forms: TextForms,
): Pick<Dialect, 'test' | 'absent' | 'compare'> {
  const { textOf, termOf } = forms;
  const spellings = (text: string): string[] => (narrowEncoding ? [text] : spellingsOf(text));

  const textIsOneOf = (operand: Operand, values: readonly string[], folding: Folding): Sql => {
    const terms = values.flatMap(spellings);
    const lower = (term: Sql): Sql => sql`lower(${termOf(term, operand, folding, terms)})`;
    const text = sql`lower(${textOf(operand, folding, terms)})`;
    if (terms.length <= 20) return anyOf(terms.map((term) => sql`${text} = ${lower(sql`${term}::text`)}`));
    // This is folded into a constant list, which a shard can be sent. A subquery would be joined to all its rows here.
    if (isRemote(operand) && !folding.ignoreAccents && !terms.some((term) => term.includes('\x1f'))) {
      return sql`${text} = ANY (string_to_array(${lower(sql`${terms.join('\x1f')}::text`)}, chr(31)))`;
    }
    return sql`${text} IN (SELECT ${lower(sql`t`)} FROM unnest(${terms}::text[]) t)`;
  };

  const test: Dialect['test'] = (operand, question, folding) => {
    const { value, type } = operand;
    switch (question.kind) {
      case 'present':
        return sql`${wholeOf(operand)} IS NOT NULL`;
      case 'filled':
        if (type.kind === 'array') return sql`cardinality(${value}) > 0`;
        if (type.kind === 'json' && type.native === '')
          return sql`(${value} <> '[]' AND (${value} #>> '{}') ~ ${notSpace})`;
        // A condition that names a collation is not sent to a shard.
        if (isRemote(operand) && !type.collation?.always) return sql`${asText(operand)} ~ ${notSpace}`;
        return sql`(${asText(operand)} COLLATE "C") ~ ${notSpace}`;
      case 'oneOf':
        return isTextual(type) ? textIsOneOf(operand, question.values, folding) : exactTest(operand, question);
      case 'range':
        return exactTest(operand, question);
      case 'text': {
        const terms = spellings(question.text);
        // Accents come off before the term is escaped, because unaccent turns some characters into % and \.
        const pattern = (text: string): Sql =>
          folding.ignoreAccents
            ? patternOf(termOf(sql`${text}::text`, operand, folding, terms), question.place)
            : sql`${likePattern({ place: question.place, text })}`;
        return anyOf(terms.map((text) => sql`${textOf(operand, folding, terms)} ILIKE ${pattern(text)}`));
      }
      case 'element': {
        const elementType = { ...(type.element as ColumnType), collation: type.collation };
        const element = { value: outOfDomain(sql`u.e`, elementType), type: elementType };
        return sql`EXISTS (SELECT FROM (SELECT unnest(${value}) AS e) u WHERE ${test(element, question.test, folding)})`;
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
    const [a, b] = [left, right].map(({ value, type }) => textOf({ value, type: { ...type, collation } }, options)) as [
      Sql,
      Sql,
    ];
    if (sign) return sql`lower(${a}) ${verbatim(sign)} lower(${b})`;
    return sql`${a} ILIKE ${patternOf(b, comparison === 'starts_with' ? 'start' : comparison === 'ends_with' ? 'end' : 'anywhere')}`;
  };

  return { test, absent: (operand) => sql`${wholeOf(operand)} IS NULL`, compare };
}

/** IS NULL and IS NOT NULL look at the parts of a composite value, so one is not the complement of the other. */
function wholeOf({ value, type }: Operand): Sql {
  return type.kind === 'other' ? sql`${value}::text` : value;
}

function isRemote({ home }: Operand): boolean {
  return home?.table.kind === 'foreign';
}

function patternOf(text: Sql, place: Extract<ValueTest, { kind: 'text' }>['place']): Sql {
  const escaped = sql`regexp_replace(${text}, ${literal('[\\\\%_]')}, ${literal('\\\\\\&')}, 'g')`;
  return sql`(${literal(place === 'start' ? '' : '%')} || ${escaped} || ${literal(place === 'end' ? '' : '%')})`;
}

function exactTest(operand: Operand, given: Extract<ValueTest, { kind: 'oneOf' | 'range' }>): Sql {
  const { type } = operand;
  const grid = gridOf(type);
  const test = grid ? onGrid(given, grid) : given;
  const value = comparableOf(operand);
  const spelt = (term: string): string => (type.kind === 'instant' ? `${term}+00` : term);
  // An enum's terms take their type from the column.
  const cast = (term: Sql, list = ''): Sql =>
    type.kind === 'enum' ? term : sql`${term}::${termType(type)}${verbatim(list)}`;

  if (test.kind === 'oneOf') {
    const [first, second] = test.values;
    if (first === undefined) return sql`FALSE`;
    if (second === undefined) return sql`${value} = ${cast(sql`${spelt(first)}`)}`;
    return sql`${value} = ANY (${cast(sql`${test.values.map(spelt)}`, '[]')})`;
  }
  const limit = (bound: Bound | undefined, sign: string): Sql[] =>
    bound ? [sql`${value} ${verbatim(bound.inclusive ? `${sign}=` : sign)} ${cast(sql`${spelt(bound.value)}`)}`] : [];
  return allOf([...limit(test.from, '>'), ...limit(test.to, '<'), ...(test.to ? [] : notNaN(operand))]);
}

/** PostgreSQL counts NaN as equal to itself and greater than every number. */
function notNaN(operand: Operand): Sql[] {
  const { kind } = operand.type;
  return kind === 'float' || kind === 'decimal' ? [sql`${comparableOf(operand)} <> 'NaN'`] : [];
}

function gridOf({ kind, native }: ColumnType): Grid | undefined {
  if (kind === 'float') return native === 'real' ? 'single' : 'double';
  if (kind === 'integer') return integerGrid(native === 'smallint' ? 16 : native === 'integer' ? 32 : 64);
  return undefined;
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
