import type { Engine, ReadOptions } from '../engines/engine.js';
import { failureKindOf } from '../engines/failures.js';
import { poolSizeOf } from '../engines/pool-quota.js';
import type { Cells } from '../engines/session.js';
import type { ColumnType } from '../schema/column-type.js';
import { type Guess, guessKeys, withGuesses } from '../schema/guessed-keys.js';
import type { Catalog, Table } from '../schema/table.js';
import type { Dialect } from '../sql/dialect.js';
import { join, nothing, type Sql, sql, verbatim } from '../sql/fragment.js';

/** Milliseconds for one transaction and for all of them. */
interface Budget {
  readonly each: number;
  readonly all: number;
}

/** Rows read from each end of a table. The oldest rows alone have low ids, which would be found in any table. */
const rowsFromEachEnd = 30;
/** Rows that were deleted with no constraint to stop it leave some keys without a parent. */
const leastShareFound = 0.8;

/** A transaction holds a lock on every table that it has read, so it reads only so many. */
const tablesPerTransaction = 50;
/** A view can take any time to give its first row, so views get little. */
const budgets: Record<'tables' | 'views', Budget> = {
  tables: { each: 3000, all: 15_000 },
  views: { each: 300, all: 1000 },
};
const mostConnections = 3;

export interface RelationGuesser {
  /** The catalog with the foreign keys that the names suggest and the rows bear out. What cannot be sampled is left out. */
  addGuesses(engine: Engine, catalog: Catalog): Promise<Catalog>;
  /** Samples the tables that were locked or slow the last time. It is true if that settled any guess. */
  retry(engine: Engine): Promise<boolean>;
}

/** The guesses about one table, which one statement tests. */
interface Sample {
  readonly table: Table;
  readonly guesses: readonly Guess[];
}

interface Sampler {
  readonly engine: Engine;
  readonly options: ReadOptions;
  /** By guess, whether its sample bore it out. */
  readonly verdicts: Map<string, boolean>;
}

/** It keeps its verdicts, so that a relation does not come and go as the rows change. */
export function relationGuesser(options: ReadOptions): RelationGuesser {
  const verdicts = new Map<string, boolean>();
  let postponed: Sample[] = [];
  return {
    async addGuesses(engine, catalog) {
      const guesses = guessKeys(catalog);
      const samples = byTable(guesses.filter((guess) => !verdicts.has(idOf(guess))));
      const isView = ({ table }: Sample): boolean => table.kind === 'view';
      const [tables, views] = [samples.filter((sample) => !isView(sample)), samples.filter(isView)];
      postponed = await takeSamples({ engine, options, verdicts }, tables, budgets.tables);
      await takeSamples({ engine, options, verdicts }, views, budgets.views);
      return withGuesses(
        catalog,
        guesses.filter((guess) => verdicts.get(idOf(guess))),
      );
    },
    async retry(engine) {
      const before = verdicts.size;
      postponed = await takeSamples({ engine, options, verdicts }, postponed, budgets.tables);
      return verdicts.size > before;
    },
  };
}

function byTable(guesses: readonly Guess[]): Sample[] {
  const groups = new Map<Table, Guess[]>();
  for (const guess of guesses) groups.set(guess.child, [...(groups.get(guess.child) ?? []), guess]);
  return [...groups].map(([table, own]) => ({ table, guesses: own }));
}

/** Returns the samples for which time ran out. One that the database refuses, as of a broken view, is dropped. */
async function takeSamples(sampler: Sampler, samples: readonly Sample[], budget: Budget): Promise<Sample[]> {
  const end = performance.now() + budget.all;
  const waiting = [...samples];
  const postponed: Sample[] = [];
  const work = async (): Promise<void> => {
    while (waiting.length > 0 && performance.now() < end) {
      const batch = waiting.splice(0, tablesPerTransaction);
      const size = batch.length;
      await takeBatch(sampler, batch, budget.each).catch((error: unknown) => {
        const kind = failureKindOf(error);
        if (kind === 'lost') throw error;
        const isLate = kind === 'timeout' || kind === 'busy';
        // A table that merely came late in a slow batch gets the next one's whole time.
        const culprit = isLate && batch.length < size ? undefined : batch.shift();
        if (culprit && isLate) postponed.push(culprit);
        waiting.unshift(...batch.splice(0));
      });
    }
  };
  const connections = Math.max(1, Math.min(mostConnections, Math.floor(poolSizeOf(sampler.engine.db) / 2)));
  await Promise.all(Array.from({ length: connections }, work));
  return [...waiting, ...postponed];
}

/** Takes each sample off the batch once it is done, so that after a failure the first one left is its cause. */
function takeBatch({ engine, options, verdicts }: Sampler, batch: Sample[], timeout: number): Promise<void> {
  return engine.read({ ...options, timeout }, async (session) => {
    for (let [sample] = batch; sample; [sample] = batch) {
      const [counts = []] = await session.rows(countMatches(engine.dialect, sample));
      for (const [index, guess] of sample.guesses.entries())
        verdicts.set(idOf(guess), bearsOut(counts.slice(2 * index)));
      batch.shift();
    }
  });
}

/** With no value to look up, as in an empty table, the name stands uncontradicted. One orphan is forgiven among few. */
function bearsOut([values, found]: Cells): boolean {
  const [total, matched] = [Number(values), Number(found)];
  return matched >= leastShareFound * total || (matched >= 2 && total - matched === 1);
}

/** For each guess, the number of distinct values in the sample, and of those that the parent has. */
function countMatches(dialect: Dialect, { table, guesses }: Sample): Sql {
  const { name } = dialect;
  const columns = join(guesses.map(({ column }) => name(column.name)));
  const order = table.primaryKey.map((key) => sql`${name(key)} DESC`);
  const end = (ordering: Sql): Sql =>
    sql`(SELECT ${columns} FROM ${dialect.table(table)}${ordering} LIMIT ${verbatim(rowsFromEachEnd)})`;
  const ends = [end(nothing), ...(order.length > 0 ? [end(sql` ORDER BY ${join(order)}`)] : [])];

  const counts = guesses.flatMap(({ column, parent, key }) => {
    const value = sql`c.${name(column.name)}`;
    const asKey = dialect.asKey({ value, type: column.type }, key.type);
    const lookUp = sql`(SELECT 1 FROM ${dialect.table(parent)} p WHERE p.${name(key.name)} = ${asKey} LIMIT 1)`;
    const isSet = isSetValue(value, column.type);
    return [isSet, sql`${isSet} AND ${lookUp} = 1`].map(
      (test) => sql`count(DISTINCT CASE WHEN ${test} THEN ${value} END)`,
    );
  });
  return sql`SELECT ${join(counts)} FROM (${join(ends, ' UNION ALL ')}) c`;
}

/** Schemas without constraints often write 0, -1 or an empty text for "none". */
function isSetValue(value: Sql, { kind }: ColumnType): Sql {
  if (kind === 'integer' || kind === 'decimal') return sql`${value} > 0`;
  return kind === 'text' ? sql`${value} <> ''` : sql`${value} IS NOT NULL`;
}

function idOf({ child, column, parent }: Guess): string {
  return JSON.stringify([child.key, column.name, parent.key]);
}
