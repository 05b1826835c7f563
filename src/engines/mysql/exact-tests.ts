import { Duration } from 'luxon';
import type { Bound, ValueTest } from '../../query/search.js';
import { type ColumnType, isDated, isNumeric, isTextual } from '../../schema/column-type.js';
import type { Operand, Sign } from '../../sql/dialect.js';
import { allOf, anyOf, join, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { type Grid, onGrid } from '../../sql/numbers.js';
import { compareAddress } from './addresses.js';
import { compareInstant, secondsOf } from './instants.js';
import { dateLiteral, literal, numeral } from './quoting.js';
import { compareText } from './text.js';
import { comparableOf, presenceOf } from './values.js';

type ExactTest = Extract<ValueTest, { kind: 'oneOf' | 'range' }>;

/** Compares a value with terms of its own type, without folding, in a form that the column's index serves. */
export function exactTest(operand: Operand, given: ExactTest): Sql {
  const { value, type } = operand;
  const grid = gridOf(type);
  const test = grid ? onGrid(given, grid) : given;
  const compared = (sign: Sign, term: string): Sql => {
    // A period that takes in the year 9999 ends in one that the server cannot read.
    if (isDated(type) && /^\+?\d{5}/.test(term)) return sign.startsWith('<') ? presenceOf(operand) : sql`FALSE`;
    if (type.kind === 'instant') return compareInstant(value, sign, secondsOf(term));
    if (type.kind === 'time' && (sign === '<' || sign === '>')) return beyondTime(value, sign, termOf(term, type));
    if (type.address) return compareAddress(operand, sign, term);
    if (isTextual(type)) return compareText(operand, sign, term);
    // Written so for the column's index. Outside a TINYINT(1), any number but 0 is true.
    if (type.kind === 'boolean' && term !== 'true') return sql`${value} = 0`;
    if (type.kind === 'boolean') return type.native === 'tinyint' ? sql`${value} = 1` : sql`${value} <> 0`;
    return sql`${comparableOf(operand)} ${verbatim(sign)} ${termOf(term, type)}`;
  };

  if (test.kind === 'oneOf') {
    const { values } = test;
    if (values.length < 2 || type.kind === 'instant' || type.kind === 'boolean' || type.address) {
      return anyOf(values.map((term) => compared('=', term)));
    }
    return sql`${comparableOf(operand)} IN (${join(values.map((term) => termOf(term, type)))})`;
  }
  const limit = (bound: Bound | undefined, sign: '<' | '>'): Sql[] =>
    bound ? [compared(bound.inclusive ? `${sign}=` : sign, bound.value)] : [];
  const needsDate = type.kind === 'instant' || (isDated(type) && !test.from);
  return allOf([...(needsDate ? [presenceOf(operand)] : []), ...limit(test.from, '>'), ...limit(test.to, '<')]);
}

/** For an index, MySQL rounds a bound to the column's precision, so that `< 09:00:00.1` would miss 09:00:00. */
function beyondTime(value: Sql, sign: '<' | '>', bound: Sql): Sql {
  return sql`${value} ${verbatim(sign)}= ${sign === '<' ? sql`SUBTIME` : sql`ADDTIME`}(${bound}, '00:00:00.000001')`;
}

function gridOf({ kind, native }: ColumnType): Grid | undefined {
  if (kind === 'float') return native === 'float' ? 'single' : 'double';
  if (kind === 'decimal') return { digits: 65, scale: 38 };
  // Signed and unsigned integers compare rightly with each other.
  return kind === 'integer' ? { least: -(2n ** 63n), most: 2n ** 64n - 1n } : undefined;
}

function termOf(term: string, type: ColumnType): Sql {
  // A FLOAT is compared as the double that it widens to.
  if (type.kind === 'float') return numeral((type.native === 'float' ? Math.fround(+term) : +term).toExponential());
  if (type.kind === 'interval') return numeral(Duration.fromISO(term).as('seconds').toExponential());
  if (type.kind === 'binary') return sql`UNHEX(${literal(term.slice('\\x'.length))})`;
  if (type.kind === 'time') return sql`CAST(${literal(term)} AS TIME(6))`;
  if (isDated(type)) return dateLiteral(term);
  return isNumeric(type) ? numeral(term) : literal(term);
}
