import { type ColumnType, isNumeric } from '../../schema/column-type.js';
import { searchError } from '../../schema/errors.js';
import type { Dialect, Operand } from '../../sql/dialect.js';
import { nothing, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { compareInstant } from './instants.js';
import { sortableJson } from './json.js';
import { literal, numeral } from './quoting.js';
import { isLongText, isSpatial, longestKey } from './types.js';
import { asText, comparableOf } from './values.js';

/** A sort looks at no more than `max_sort_length` bytes, and a cursor must not see more than the sort did. */
export const sortedBytes = 8 * longestKey;

export const ordering: Pick<Dialect, 'sortable' | 'orderTerm' | 'cursorValue' | 'compareCursorValue' | 'comparesRows'> =
  {
    sortable(operand) {
      const { value, type } = operand;
      const start = (text: Sql): Sql => sql`LEFT(${text}, ${verbatim(longestKey)})`;
      if (type.kind === 'boolean') return comparableOf(operand);
      if (type.kind === 'json' && type.native === '') return start(sortableJson(value));
      if (type.kind === 'json' || type.kind === 'array' || isSpatial(type)) return start(asText(operand));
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
      if (isMarkedByNumber(type) && !/^-?\d{1,65}(\.\d+)?(e-?\d{1,3})?$/.test(cursorValue)) {
        throw searchError('invalid_value', ['cursor'], 'This cursor is damaged. Start from the first page.');
      }
      if (type.kind === 'instant') return compareInstant(value, sign, cursorValue);
      return sql`${numberOf(key)} ${verbatim(sign)} ${termOf(cursorValue, type)}`;
    },

    comparesRows: false,
  };

function isMarkedByNumber(type: ColumnType): boolean {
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
  return isMarkedByNumber(type) ? numeral(cursorValue) : literal(cursorValue);
}
