import { keptDatabase, run } from './databases.js';
import { serveAppsearch, using } from './processes.js';
import { type Figure, progress } from './report.js';
import { send } from './timing.js';

const columns = Array.from({ length: 17 }, (_, index) => `column_${index} ${['text', 'int', 'date'][index % 3]}`);

/** From starting the process to the first answer, on tables of twenty columns with two foreign keys each. */
export async function startUp(server: string): Promise<Figure> {
  progress('start-up on 1,000 tables');
  const url = await keptDatabase(server, 'appsearch_bench_tables', (draft) =>
    createTables(
      draft,
      (n) =>
        `CREATE TABLE table_${n} (id int PRIMARY KEY, parent_id int REFERENCES table_${n >> 1}, owner_id int REFERENCES table_0, ${columns});`,
    ),
  );
  return timeStartUp('Start-up on 1,000 tables', url, { model: 'table_999' });
}

/** The same where no foreign key is declared, so that 2,000 relations are guessed and sampled, on 200 rows a table. */
export async function startUpWithGuesses(server: string): Promise<Figure> {
  progress('start-up on 1,000 tables without foreign keys');
  const nameOf = (n: number): string => `${[...String(n)].map((digit) => 'bcdfghklmn'[Number(digit)]).join('a')}_card`;
  const url = await keptDatabase(server, 'appsearch_bench_guesses', (draft) =>
    createTables(draft, (n) => {
      const [table, parent] = n === 0 ? ['user', 'invited_by'] : [nameOf(n), nameOf(Math.max(1, n >> 1))];
      return `CREATE TABLE ${table}s (id int PRIMARY KEY, ${parent}_id int, user_id int, ${columns});
        INSERT INTO ${table}s SELECT n, 1 + n * 7 % 200, 1 + n % 50 FROM generate_series(1, 200) n;`;
    }),
  );
  const query = { model: `${nameOf(999)}s`, columns: [`${nameOf(499)}.user.id`] };
  return timeStartUp('Start-up on 1,000 tables without foreign keys', url, query);
}

/** A hundred to a transaction, since each holds a lock until it ends. */
async function createTables(url: string, statementsFor: (n: number) => string): Promise<void> {
  for (let hundred = 0; hundred < 1000; hundred += 100) {
    await run(url, Array.from({ length: 100 }, (_, n) => statementsFor(hundred + n)).join(''));
  }
}

async function timeStartUp(name: string, url: string, query: object): Promise<Figure> {
  const started = performance.now();
  const seconds = await using(serveAppsearch(url), async (product) => {
    await send(`${product.url}/api/search`, query);
    return (performance.now() - started) / 1000;
  });
  return { name, measured: `${seconds.toFixed(2)} s`, target: '< 3 s', met: seconds < 3 };
}
