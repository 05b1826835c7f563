import { join, nothing, sql, verbatim } from '../../sql/fragment.js';
import type { OutputDialect } from '../../sql/output-dialect.js';
import { utf8 } from './values.js';

export const outputs: OutputDialect = {
  list(output, from, order) {
    const texts = sql`GROUP_CONCAT(IFNULL(JSON_QUOTE(${utf8(output)}), 'null')${order.length > 0 ? sql` ORDER BY ${join(order)}` : nothing})`;
    return sql`(SELECT IFNULL(CONCAT('[', ${texts}, ']'), '[]') ${from})`;
  },
  prefix: (output, characters) => sql`LEFT(${utf8(output)}, ${verbatim(characters)})`,
  byteLength: (output) => sql`OCTET_LENGTH(${utf8(output)})`,
};
