import { sql, verbatim } from '../../sql/fragment.js';
import type { Session } from '../session.js';
import { batchesOf } from './batches.js';
import { cancelled, invalidPattern, stateOf } from './failures.js';
import { readFacts, readSample } from './statistics.js';

export function sessionOver(rows: Session['rows']): Session {
  return {
    rows,

    async rowsWithin(statement, milliseconds) {
      // Starting and stopping parallel workers would overrun a budget this small.
      const limit = verbatim(Math.ceil(milliseconds));
      try {
        await rows(sql`SET LOCAL max_parallel_workers_per_gather = 0; SET LOCAL statement_timeout = ${limit}`);
        return await rows(statement);
      } catch (error) {
        if (stateOf(error) === cancelled) return undefined;
        throw error;
      }
    },

    async preferIndexes() {
      await rows(sql`SET LOCAL max_parallel_workers_per_gather = 0; SET LOCAL random_page_cost = 0.25`);
    },

    batches: (statement) => batchesOf(rows, statement),

    async patternError(pattern) {
      await rows(sql`SAVEPOINT pattern`);
      try {
        await rows(sql`SELECT '' ~* ${pattern}`);
        return undefined;
      } catch (error) {
        if (stateOf(error) !== invalidPattern) throw error;
        await rows(sql`ROLLBACK TO pattern`);
        return /invalid regular expression: ([^:]*)$/.exec(String((error as Error).cause))?.[1] ?? 'it is not valid';
      }
    },

    async stopWords(texts, language) {
      const found = await rows(sql`
        SELECT t FROM unnest(${texts}::text[]) t WHERE numnode(websearch_to_tsquery(${language}::regconfig, t)) = 0`);
      return new Set(found.map(([text]) => text ?? ''));
    },

    facts: (table) => readFacts(rows, table),
    sample: (table, column, size, total) => readSample(rows, table, column, size, total),
  };
}
