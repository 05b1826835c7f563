import { DateTime } from 'luxon';
import { translator } from '../../i18n/translate.js';
import { type ColumnType, isDated, isNumeric } from '../../schema/column-type.js';
import { searchError } from '../../schema/errors.js';
import type { Dialect, Operand, Sign } from '../../sql/dialect.js';
import { nothing, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { compareInstant } from './instants.js';
import { sortableJson } from './json.js';
import { dateLiteral, literal, numeral } from './quoting.js';
import { isLongText, isSpatial, longestKey } from './types.js';
import { asText, comparableOf } from './values.js';

const t = translator({ 'cursor.damaged': 'This cursor is damaged. Start from the first page.' });

/** A sort looks at no more than `max_sort_length` bytes, and a cursor must not see more than the sort did. */
export const sortedBytes = 8 * longestKey;

export const ordering: Pick<Dialect, 'sortable' | 'orderTerm' | 'cursorValue' | 'compareCursorValue' | 'comparesRows'> =
  {
    sortable(operand) {
      const { value, type } = operand;
      const start = (text: Sql): Sql => sql`LEFT(${text}, ${verbatim(longestKey)})`;
      if (type.kind === 'boolean') return comparableOf(operand);
      if (type.kind === 'json' && type.native === '') return start(sortableJson(value));
      if (type.kind === 'json' || type.kind === 'array' || isSpatial(type)) {
        // Named, because the default for utf8mb4 differs between servers.
        return start(sql`${asText(operand)} COLLATE utf8mb4_general_ci`);
      }
      return isLongText(type) || (type.kind === 'text' && type.native === '') ? start(value) : value;
    },

    // The server puts NULL before every value.
    orderTerm(value, descending, nulls) {
      const term = sql`${value}${descending ? sql` DESC` : nothing}`;
      if (!nulls || (nulls === 'last') === descending) return term;
      return sql`ISNULL(${value})${descending ? sql` DESC` : nothing}, ${term}`;
    },

    cursorValue(key) {
      if (key.type.kind === 'binary') return sql`HEX(${key.value})`;
      if (key.type.kind === 'float') return sql`CAST(${key.value} AS DOUBLE)`;
      return key.type.kind === 'instant' ? comparableOf(key) : numberOf(key);
    },

    compareCursorValue(key, sign, cursorValue) {
      const { value, type } = key;
      // IS NULL would also find a zero date.
      if (cursorValue === null) return sql`${value} <=> NULL`;
      if (!isWellFormed(cursorValue, type)) {
        throw searchError('invalid_value', ['cursor'], t('cursor.damaged'));
      }
      if (type.kind === 'instant') return compareInstant(value, sign, cursorValue);
      if (isDated(type)) return compareDate(value, sign, cursorValue);
      return sql`${numberOf(key)} ${verbatim(sign)} ${termOf(cursorValue, type)}`;
    },

    comparesRows: false,
  };

function isWellFormed(cursorValue: string, type: ColumnType): boolean {
  if (hasNumericCursor(type)) return /^-?\d{1,65}(\.\d+)?(e-?\d{1,3})?$/.test(cursorValue);
  return !isDated(type) || /^\d{4}-\d\d-\d\d( ([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,6})?)?$/.test(cursorValue);
}

/** A column may hold `0000-00-00` or `2020-02-30`, which MySQL refuses as constants. Those are compared as numbers. */
function compareDate(value: Sql, sign: Sign, stored: string): Sql {
  const day = DateTime.fromISO(stored.slice(0, 10), { zone: 'utc' });
  if (day.isValid && day.year > 0) return sql`${value} ${verbatim(sign)} ${dateLiteral(stored)}`;
  return sql`(${value} + 0) ${verbatim(sign)} ${numeral(stored.replaceAll(/[- :]/g, ''))}`;
}

function hasNumericCursor(type: ColumnType): boolean {
  return isNumeric(type) || ['enum', 'boolean', 'interval', 'instant'].includes(type.kind);
}

/** An enum sorts by its place in the list, but compares as text. */
function numberOf({ value, type }: Operand): Sql {
  return type.kind === 'enum' || type.native === 'bit' ? sql`(${value} + 0)` : value;
}

function termOf(cursorValue: string, type: ColumnType): Sql {
  if (type.kind === 'binary') return sql`UNHEX(${literal(cursorValue)})`;
  if (type.kind === 'time') return sql`CAST(${literal(cursorValue)} AS TIME(6))`;
  if (type.kind === 'float') return numeral(cursorValue.includes('e') ? cursorValue : `${cursorValue}e0`);
  return hasNumericCursor(type) ? numeral(cursorValue) : literal(cursorValue);
}
