import { type Sql, sql } from '../../sql/fragment.js';
import { failure, failureKindOf } from '../failures.js';
import type { Cells, Session } from '../session.js';
import { patternMarker } from './comparisons.js';
import { errorNumbers, isPatternError, numberOf, patternFaultIn } from './failures.js';
import { alternativesIn } from './fulltext/phrases.js';
import { literal } from './quoting.js';
import { readFacts, readSample } from './statistics.js';
import { matchesRegExp } from './text.js';

/** A statement, and how the protocol is to run it. */
export interface Statement extends Sql {
  /** In place of the transaction's time limit. */
  readonly milliseconds?: number;
  /** In place of the session's `sort_buffer_size`. */
  readonly sortBuffer?: number;
  /** By default all its rows. `formats` is one row that says of each column whether it is JSON. */
  readonly wants?: 'first batch' | 'next batch' | 'formats';
}

/** A busy server must not lose the cheaper plan just for being busy. */
const shortestScan = 100;
const rowsInMillisecond = 200;

const largerSortBuffers = [2 ** 24, 2 ** 30];

export function sessionOver(send: (statement: Statement) => Promise<Cells[]>): Session {
  /** MySQL puts whole JSON values into the sort buffer, which by default holds 256 kB, and fails if one does not fit. */
  const run = (statement: Statement): Promise<Cells[]> =>
    send(statement).catch((error: unknown) => {
      const sortBuffer = largerSortBuffers.find((size) => size > (statement.sortBuffer ?? 0));
      if (numberOf(error) !== errorNumbers.sortMemory || !sortBuffer || statement.wants === 'next batch') throw error;
      return run({ ...statement, sortBuffer });
    });
  /** Where matching a pattern takes too many steps, MariaDB only warns, and takes the row for no match. */
  const checkPatterns = async ({ text }: Sql): Promise<void> => {
    const warnings = text.includes(patternMarker) ? await run(sql`SHOW WARNINGS LIMIT 100`) : [];
    const warning = warnings.find(([, number]) => isPatternError(Number(number)));
    if (warning) throw failure('complexPattern', new Error(warning[2] ?? ''));
  };
  const rows = async (statement: Statement): Promise<Cells[]> => {
    const found = await run(statement);
    await checkPatterns(statement);
    return found;
  };

  const rowsWithin: Session['rowsWithin'] = (statement, milliseconds) =>
    rows({ ...statement, milliseconds }).catch((error: unknown) => {
      if (failureKindOf(error) === 'timeout' && numberOf(error) !== 0) return undefined;
      throw error;
    });

  return {
    rows,
    rowsWithin,
    orderedScan: (statement, count) => rowsWithin(statement, Math.max(shortestScan, count / rowsInMillisecond)),

    async *batches(statement) {
      let batch = await run({ ...statement, wants: 'first batch' });
      while (batch.length > 0) {
        yield batch;
        batch = await run({ ...statement, wants: 'next batch' });
      }
      await checkPatterns(statement);
    },

    async patternError(pattern) {
      try {
        await run(sql`SELECT ${matchesRegExp({ value: literal('a'), type: { kind: 'text', native: '' } }, pattern)}`);
        return undefined;
      } catch (error) {
        if (!isPatternError(numberOf(error))) throw error;
        return patternFaultIn(error);
      }
    },

    stopWords: async (texts, language) => new Set(texts.filter((text) => alternativesIn(text, language).length === 0)),
    facts: (table) => readFacts(rows, table),
    sample: (table, column, size) => readSample(rows, table, column, size),
  };
}
