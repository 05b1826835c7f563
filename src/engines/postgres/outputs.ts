import { join, nothing, sql } from '../../sql/fragment.js';
import type { OutputDialect } from '../../sql/output-dialect.js';

export const outputs: OutputDialect = {
  list: (output, from, order) =>
    sql`to_json(ARRAY(SELECT (${output})::text ${from}${order.length > 0 ? sql` ORDER BY ${join(order)}` : nothing}))`,
};
