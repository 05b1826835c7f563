import { type Sql, sql } from '../../sql/fragment.js';
import { failureKindOf } from '../failures.js';
import type { Cells, Session } from '../session.js';
import { patternMarker } from './comparisons.js';
import { isPatternError, numberOf, tooComplexPattern } from './failures.js';
import { alternativesIn } from './fulltext/phrases.js';
import { literal } from './quoting.js';
import { readFacts, readSample } from './statistics.js';
import { matchesRegExp } from './text.js';

/** A statement, and how the protocol is to run it. */
export interface Statement extends Sql {
  /** In place of the transaction's time limit. */
  readonly milliseconds?: number;
  /** By default all its rows. `formats` is one row that says of each column whether it is JSON. */
  readonly wants?: 'first batch' | 'next batch' | 'formats';
}

/** A busy server must not lose the cheaper plan just for being busy. */
const shortestWalk = 100;
const rowsInMillisecond = 200;

export function sessionOver(run: (statement: Statement) => Promise<Cells[]>): Session {
  /** Where matching a pattern takes too many steps, MariaDB only warns, and takes the row for no match. */
  const checkPatterns = async ({ text }: Sql): Promise<void> => {
    const warnings = text.includes(patternMarker) ? await run(sql`SHOW WARNINGS LIMIT 100`) : [];
    const warning = warnings.find(([, number]) => isPatternError(Number(number)));
    if (warning) throw tooComplexPattern(new Error(warning[2] ?? ''));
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
    orderedScan: (statement, count) => rowsWithin(statement, Math.max(shortestWalk, count / rowsInMillisecond)),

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
        return /'(.*) at offset \d+'$/.exec(Object(Object(error).cause).sqlMessage)?.[1] ?? 'it is not valid';
      }
    },

    stopWords: async (texts, language) => new Set(texts.filter((text) => alternativesIn(text, language).length === 0)),
    facts: (table) => readFacts(rows, table),
    sample: (table, column, size) => readSample(rows, table, column, size),
  };
}
