import { join, nothing, sql, verbatim } from '../../sql/fragment.js';
import type { OutputDialect } from '../../sql/output-dialect.js';

export const outputs: OutputDialect = {
  list(output, from, order, limit) {
    const ordered = order.length > 0 ? sql` ORDER BY ${join(order)}` : nothing;
    const limited = limit === undefined ? nothing : sql` LIMIT ${verbatim(limit)}`;
    return sql`to_json(ARRAY(SELECT (${output})::text ${from}${ordered}${limited}))`;
  },
  // PostgreSQL computes a cheap expression before it sorts, for every match. One with a volatile function in it
  // is computed after ORDER BY and LIMIT, for the page's rows alone.
  prefix(output, characters) {
    const text = sql`(${output})::text`;
    const start = sql`left(${text}, CASE WHEN random() < 1 THEN ${verbatim(characters)} END)`;
    // `left` steps through every character, whereas a column's length in bytes is stored.
    const isColumn = /^"[^"]+"\."[^"]+"$/.test(output.text);
    return isColumn
      ? sql`CASE WHEN octet_length(${text}) <= ${verbatim(characters)} THEN ${text} ELSE ${start} END`
      : start;
  },
  byteLength: (output) => sql`octet_length((${output})::text)`,
};
