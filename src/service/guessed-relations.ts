import type { Engine, ReadOptions } from '../engines/engine.js';
import { failureKindOf } from '../engines/failures.js';
import type { Cells } from '../engines/session.js';
import type { ColumnType } from '../schema/column-type.js';
import { type Guess, guessKeys, withGuesses } from '../schema/guessed-keys.js';
import type { Catalog, Table } from '../schema/table.js';
import type { Dialect } from '../sql/dialect.js';
import { join, nothing, type Sql, sql, verbatim } from '../sql/fragment.js';

/** Rows read from each end of a table. The oldest rows alone have low ids, which would be found in any table. */
const rowsFromEachEnd = 50;
/** Rows that were deleted with no constraint to stop it leave some keys without a parent. */
const leastShareFound = 0.8;

/** A transaction holds a lock on every table that it has read, so it reads only so many. */
const tablesPerTransaction = 50;
/** Milliseconds for one transaction and for all of them. A view can take any time to give its first row. */
const budgets = { tables: { each: 3000, all: 15_000 }, views: { each: 300, all: 1000 } };

/** By guess, whether its sample bore it out. It is kept, so that a relation does not come and go as the rows change. */
export type Verdicts = Map<string, boolean>;

/** The catalog with the foreign keys that the names suggest and the rows bear out. What cannot be sampled is left out. */
export async function withGuessedKeys(
  engine: Engine,
  catalog: Catalog,
  options: ReadOptions,
  verdicts: Verdicts = new Map(),
): Promise<Catalog> {
  const guesses = guessKeys(catalog);
  const byChild = new Map<Table, Guess[]>();
  for (const guess of guesses) {
    if (!verdicts.has(idOf(guess))) byChild.set(guess.child, [...(byChild.get(guess.child) ?? []), guess]);
  }
  const samples = [...byChild].map(([table, own]) => ({ table, guesses: own }));
  const isView = ({ table }: Sample): boolean => table.kind === 'view';
  const sampler = { engine, options, verdicts };
  await takeSamples(
    sampler,
    samples.filter((sample) => !isView(sample)),
    budgets.tables,
  );
  await takeSamples(sampler, samples.filter(isView), budgets.views);
  return withGuesses(
    catalog,
    guesses.filter((guess) => verdicts.get(idOf(guess))),
  );
}

/** The guesses about one table, which one statement tests. */
interface Sample {
  readonly table: Table;
  readonly guesses: readonly Guess[];
}

async function takeSamples(
  { engine, options, verdicts }: { engine: Engine; options: ReadOptions; verdicts: Verdicts },
  samples: readonly Sample[],
  budget: { each: number; all: number },
): Promise<void> {
  const end = performance.now() + budget.all;
  let next = 0;
  while (next < samples.length && performance.now() < end) {
    const batch = samples.slice(next, next + tablesPerTransaction);
    const start = next;
    const read = engine.read({ ...options, timeout: budget.each }, async (session) => {
      for (const sample of batch) {
        const [counts = []] = await session.rows(countMatches(engine.dialect, sample));
        sample.guesses.forEach((guess, index) => {
          verdicts.set(idOf(guess), bearsOut(counts.slice(2 * index)));
        });
        next++;
      }
    });
    await read.catch((error: unknown) => {
      if (failureKindOf(error) === 'lost') throw error;
      // A table that is locked, broken or slow is passed over. One that merely came late in a slow batch starts the next.
      if (next === start || failureKindOf(error) !== 'timeout') next++;
    });
  }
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
  return sql`SELECT ${join(counts)} FROM (${join(ends, ' UNION ')}) c`;
}

/** Schemas without constraints often write 0, -1 or an empty text for "none". */
function isSetValue(value: Sql, { kind }: ColumnType): Sql {
  if (kind === 'integer' || kind === 'decimal') return sql`${value} > 0`;
  return kind === 'text' ? sql`${value} <> ''` : sql`${value} IS NOT NULL`;
}

function idOf({ child, column, parent }: Guess): string {
  return JSON.stringify([child.key, column.name, parent.key]);
}
