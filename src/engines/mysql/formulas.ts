import { isDated, isNumeric } from '../../schema/column-type.js';
import type { DatePartName } from '../../schema/formula.js';
import type { FormulaDialect, Typed } from '../../sql/formulas/dialect.js';
import { type Sql, sql, verbatim } from '../../sql/fragment.js';
import { localTimeOf } from './instants.js';
import { jsonScale } from './json.js';
import { literal, numeral } from './quoting.js';
import { asText, comparableOf, outputOf, presenceOf } from './values.js';

const scale = verbatim(jsonScale);
const decimalText = literal('^ *[+-]?([0-9]{1,35}([.][0-9]{0,30})?|[.][0-9]{1,30}) *\\z');

const dateParts: Readonly<Record<DatePartName, (time: Sql) => Sql>> = {
  year: (time) => sql`(DATE(${time}) - INTERVAL (DAYOFYEAR(${time}) - 1) DAY)`,
  quarter: (time) => sql`(${dateParts.month(time)} - INTERVAL ((MONTH(${time}) - 1) % 3) MONTH)`,
  month: (time) => sql`(DATE(${time}) - INTERVAL (DAYOFMONTH(${time}) - 1) DAY)`,
  week: (time) => sql`(DATE(${time}) - INTERVAL WEEKDAY(${time}) DAY)`,
  day: (time) => sql`DATE(${time})`,
  weekday: (time) => sql`(WEEKDAY(${time}) + 1)`,
  month_of_year: (time) => sql`MONTH(${time})`,
  hour_of_day: (time) => sql`HOUR(${time})`,
};

export const formulas: FormulaDialect = {
  constant: (text) => decimal(numeral(text), Math.min(jsonScale, text.split('.')[1]?.length ?? 0)),
  arithmetic(operator, left, right) {
    const [a, b] = [exact(left), exact(right)];
    if (operator === '/') return quotient(a, b);
    const result = sql`(${a} ${verbatim(operator)} ${b})`;
    // A product can have more decimals than it is shown with.
    const isWhole = left.type.kind === 'integer' || right.type.kind === 'integer';
    return operator === '*' && !isWhole ? sql`ROUND(${result}, ${scale})` : result;
  },
  daysBetween(start, end, timeZone) {
    const areInstants = start.type.kind === 'instant' && end.type.kind === 'instant';
    const days = areInstants
      ? quotient(sql`(${comparableOf(end)} - ${comparableOf(start)})`, sql`86400`)
      : quotient(
          sql`TIMESTAMPDIFF(MICROSECOND, ${wallClock(start, timeZone)}, ${wallClock(end, timeZone)})`,
          sql`86400000000`,
        );
    return ifPresent(start, ifPresent(end, days));
  },
  datePart: (part, date, timeZone) => ifPresent(date, dateParts[part](wallClock(date, timeZone))),
  yearNumber: (date, timeZone) => ifPresent(date, sql`YEAR(${wallClock(date, timeZone)})`),
  numberIn(value) {
    if (isNumeric(value.type)) return exact(value);
    return sql`(CASE WHEN ${asText(value)} COLLATE utf8mb4_bin REGEXP ${decimalText} THEN ${decimal(sql`TRIM(${asText(value)})`)} END)`;
  },
  summand: (value) => (value.type.kind === 'float' ? exact(value) : comparableOf(value)),
  ranked: (value) => (isDated(value.type) ? ifPresent(value, value.value) : comparableOf(value)),
  median(summand) {
    // The only aggregate that keeps an order is the one that joins texts.
    const middle = (direction: Sql): Sql => {
      const values = sql`GROUP_CONCAT(${summand} ORDER BY ${summand} ${direction})`;
      return decimal(sql`SUBSTRING_INDEX(SUBSTRING_INDEX(${values}, ',', (COUNT(${summand}) + 1) DIV 2), ',', -1)`);
    };
    return quotient(sql`(${middle(sql`ASC`)} + ${middle(sql`DESC`)})`, sql`2`);
  },
  asJson({ value, type }) {
    if (type.kind === 'boolean') return sql`ELT(1 + ${value}, 'false', 'true')`;
    return isNumeric(type) ? asText({ value, type }) : sql`JSON_QUOTE(${asText({ value, type })})`;
  },
  zero: () => sql`0`,
};

/** Integers are cast too, since their own arithmetic overflows, and an unsigned one cannot go below 0. */
function exact(operand: Typed): Sql {
  if (operand.type.kind === 'float') return decimal(outputOf(operand));
  return operand.type.kind === 'integer' ? decimal(comparableOf(operand), 0) : operand.value;
}

function decimal(value: Sql, places = jsonScale): Sql {
  return sql`CAST(${value} AS DECIMAL(65, ${verbatim(places)}))`;
}

/** A quotient has only four decimals more than its dividend. */
function quotient(dividend: Sql, divisor: Sql): Sql {
  return decimal(sql`${decimal(dividend)} / NULLIF(${divisor}, 0)`);
}

function wallClock({ value, type }: Typed, timeZone: string): Sql {
  return type.kind === 'instant' ? localTimeOf(value, timeZone) : value;
}

/** A zero date stands for no date. */
function ifPresent(date: Typed, value: Sql): Sql {
  return isDated(date.type) ? sql`(CASE WHEN ${presenceOf(date)} THEN ${value} END)` : value;
}
