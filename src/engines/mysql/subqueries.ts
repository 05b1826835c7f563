import type { Dialect } from '../../sql/dialect.js';
import { nothing, type Sql, sql } from '../../sql/fragment.js';
import type { Server } from './server.js';

const signed = [sql`BIGINT`, sql`-9223372036854775808 AND 9223372036854775807`] as const;
const unsigned = [sql`BIGINT UNSIGNED`, sql`0 AND 18446744073709551615`] as const;

// Left to itself, MySQL scans or sorts the outer table, in the hope of filling a page soon. Under its other ways of
// joining a subquery, the order of the join does not bind it.
const keysFirst = sql`/*+ SEMIJOIN(DUPSWEEDOUT) JOIN_PREFIX(_keys) */ `;

export function subqueriesFor({
  product,
  looksUpByJson,
}: Server): Pick<Dialect, 'lookUp' | 'isAmong' | 'probe' | 'anchor' | 'showsBeforeSorting'> {
  return {
    lookUp({ value, type }, keys) {
      if (product === 'MySQL') return sql`${value} IN (${foundOnce(keys, keysFirst)})`;
      const isWhole = type.kind === 'integer' && type.native.includes('int');
      // No index serves a UNION right under IN.
      if (!looksUpByJson || !isWhole) return sql`${value} IN (SELECT * FROM (${keys}) AS _keys)`;
      // The server supposes that every row passes a test that no index serves, and then prefers to scan the outer table.
      // It supposes that a JSON array is short, and so starts from it.
      // A key that the type cannot hold would be cut to one that it can.
      const [whole, range] = type.native === 'bigint unsigned' ? unsigned : signed;
      const named = sql`SELECT NULL AS k FROM DUAL WHERE FALSE UNION ALL ${keys}`;
      const array = sql`(SELECT JSON_ARRAYAGG(k + 0) FROM (${named}) AS _found WHERE k BETWEEN ${range})`;
      const listed = sql`SELECT k FROM JSON_TABLE(${array}, '$[*]' COLUMNS (k ${whole} PATH '$')) AS _listed`;
      // Merged into a join that is itself under an IN, a JSON_TABLE loses the condition that joins it.
      return sql`${value} IN (${foundOnce(listed)})`;
    },
    // Under IS TRUE the subquery is not turned into a join.
    isAmong: (column, keys) => sql`(${column} IN (${foundOnce(keys)})) IS TRUE`,
    // The server may turn an EXISTS into a set of every related row, unaware that a page needs only a few.
    probe: (rows) => sql`((${rows} LIMIT 1) IS NOT NULL)`,
    // MariaDB drops any part of such an ON that speaks of the outer row alone, also one that it has deduced itself.
    // So each is made to speak of this table too, which the UNION keeps from being taken for a constant.
    anchor: (alias) => ({
      table: sql`(SELECT 1 AS one UNION ALL SELECT 1 FROM DUAL WHERE FALSE) AS ${alias}`,
      tie: (value) => sql`IF(${alias}.one, ${value}, NULL)`,
    }),
    showsBeforeSorting: true,
  };
}

/** A derived table with a LIMIT is neither merged into the statement around it nor run again for each row. */
function foundOnce(keys: Sql, hint = nothing): Sql {
  return sql`SELECT ${hint}* FROM (${keys} LIMIT 18446744073709551615) AS _keys`;
}
