import { isNumeric } from '../../schema/column-type.js';
import { isPeriodName } from '../../schema/formula.js';
import type { FormulaDialect, Typed } from '../../sql/formulas/dialect.js';
import { type Sql, sql, verbatim } from '../../sql/fragment.js';
import { literal } from './quoting.js';
import { asText } from './text.js';
import { comparableOf, sortableOf } from './values.js';

const numberedParts = { weekday: 'isodow', month_of_year: 'month', hour_of_day: 'hour' } as const;
/** Its length is bounded, since `numeric` is. */
const decimalText = literal('^ *[+-]{0,1}([0-9]{1,35}([.][0-9]{0,30}){0,1}|[.][0-9]{1,30}) *$');

export const formulas: FormulaDialect = {
  constant: (text) => sql`${literal(text)}::numeric`,
  arithmetic(operator, left, right) {
    if (left.type.kind === 'interval') return sql`(${left.value} / nullif(${right.value}, 0))`;
    if (operator !== '/') return sql`(${exact(left)} ${verbatim(operator)} ${exact(right)})`;
    return quotient(exact(left), sql`nullif(${exact(right)}, 0)`);
  },
  daysBetween(start, end, timeZone) {
    const areInstants = start.type.kind === 'instant' && end.type.kind === 'instant';
    const [from, to] = [start, end].map((date) => (areInstants ? date.value : wallClock(date, timeZone))) as [Sql, Sql];
    const days = quotient(sql`extract(epoch FROM ${to} - ${from})::numeric`, sql`86400`);
    return sql`(CASE WHEN isfinite(${start.value}) AND isfinite(${end.value}) THEN ${days} END)`;
  },
  datePart(part, date, timeZone) {
    const time = wallClock(date, timeZone);
    if (part === 'day') return sql`(${time})::date`;
    if (isPeriodName(part)) return sql`date_trunc(${literal(part)}, ${time})::date`;
    return sql`date_part(${literal(numberedParts[part])}, ${time})::integer`;
  },
  yearNumber: (date, timeZone) =>
    sql`(CASE WHEN isfinite(${date.value}) THEN date_part('year', ${wallClock(date, timeZone)})::integer END)`,
  numberIn(value) {
    if (isNumeric(value.type)) return exact(value);
    const text = sql`(${asText(value)} COLLATE "C")`;
    return sql`(CASE WHEN ${text} ~ ${decimalText} THEN ${text}::numeric END)`;
  },
  // The sum of a smaller integer type is a bigint, and that of a bigint a numeric.
  summand: (value) => (value.type.kind === 'integer' || value.type.kind === 'interval' ? value.value : exact(value)),
  ranked: (value) => (value.type.kind === 'text' ? sortableOf(value) : comparableOf(value)),
  median(summand) {
    // percentile_cont would go through a float.
    const middle = (direction: Sql): Sql => sql`percentile_disc(0.5) WITHIN GROUP (ORDER BY ${summand} ${direction})`;
    return sql`trim_scale((${middle(sql`ASC`)}::numeric + ${middle(sql`DESC`)}) * 0.5)`;
  },
  asJson: ({ value }) => sql`to_jsonb(${value})`,
  groupsAsStored: ({ kind, native, collation }) =>
    kind === 'text' && /^(text|character varying)$/.test(native) && !collation?.always,
  zero: ({ kind }) => (kind === 'interval' ? sql`interval '0'` : kind === 'decimal' ? sql`0::numeric` : sql`0`),
};

function exact({ value, type }: Typed): Sql {
  // A float's own cast keeps only its first 6 or 15 digits.
  return type.kind === 'float' ? sql`(${value})::text::numeric` : sql`(${value})::numeric`;
}

/** With 20 decimals, or more for a tiny one. Left alone their number varies, and 4 / 3 would not equal 16000 / 12000. */
function quotient(dividend: Sql, divisor: Sql): Sql {
  return sql`trim_scale((${dividend} + 0.00000000000000000000) / ${divisor})`;
}

/** A date is cast, since functions would otherwise take it for an instant in the session's zone. */
function wallClock({ value, type }: Typed, timeZone: string): Sql {
  if (type.kind === 'instant') return sql`(${value} AT TIME ZONE ${literal(timeZone)})`;
  return type.kind === 'date' ? sql`(${value})::timestamp` : value;
}
