import type { Knex } from 'knex';
import type { Search } from '../../query/search.js';
import { ConfigurationError } from '../../schema/errors.js';
import type { RequestContext } from '../../service/request-context.js';
import { allOf, join, type Sql, sql } from '../../sql/fragment.js';
import { wholeSegment } from '../../sql/order.js';
import { columnAt, joinsOf, tableOf } from '../../sql/rows.js';
import { directPlan, planConditions } from '../../sql/statements.js';
import { refuseIncomplete } from '../keyword-index/consult.js';
import { runSearch } from '../prepared-search.js';

/** The matching records in order, unpaged, as a builder. It comes inside an object because awaiting a builder runs it. */
export async function builderFor(ctx: RequestContext, search: Search): Promise<{ builder: Knex.QueryBuilder }> {
  if (ctx.identity) {
    throw new ConfigurationError("A builder would run with the pool's own rights, not those of getDatabaseIdentity.");
  }
  const { db, dialect } = ctx.service.engine;
  const raw = (fragment: Sql): Knex.Raw => dialect.raw(db, fragment);
  return runSearch(ctx, search, {}, async ({ lowered, warnings }) => {
    refuseIncomplete(warnings);
    const { compiler, root, order } = lowered;
    const { orderBy } = wholeSegment(compiler.dialect, order.keys);
    const builder = db
      .select(raw(join(root.table.columns.map(({ name }) => columnAt(compiler, root, name).value))))
      .from(raw(sql`${tableOf(compiler, root)}${joinsOf(compiler, order.hops, 'LEFT JOIN')}`))
      .where(raw(allOf(planConditions(lowered, directPlan(lowered)))));
    for (const term of orderBy) builder.orderByRaw('?', [raw(term)]);
    return { builder };
  });
}
