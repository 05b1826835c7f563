import { keptDatabase, run } from './databases.js';
import { serveAppsearch, using } from './processes.js';
import { type Figure, progress } from './report.js';
import { send } from './timing.js';

/** From starting the process to the first answer, on tables of twenty columns with two foreign keys each. */
export async function startUp(server: string): Promise<Figure> {
  progress('start-up on 1,000 tables');
  const url = await keptDatabase(server, 'appsearch_bench_tables', async (draft) => {
    const columns = Array.from({ length: 17 }, (_, index) => `column_${index} ${['text', 'int', 'date'][index % 3]}`);
    const table = (n: number): string =>
      `CREATE TABLE table_${n} (id int PRIMARY KEY, parent_id int REFERENCES table_${n >> 1}, owner_id int REFERENCES table_0, ${columns});`;
    for (let hundred = 0; hundred < 1000; hundred += 100)
      await run(draft, Array.from({ length: 100 }, (_, n) => table(hundred + n)).join(''));
  });
  const started = performance.now();
  const seconds = await using(serveAppsearch(url), async (product) => {
    await send(`${product.url}/api/search`, { model: 'table_999' });
    return (performance.now() - started) / 1000;
  });
  return { name: 'Start-up on 1,000 tables', measured: `${seconds.toFixed(2)} s`, target: '< 3 s', met: seconds < 3 };
}
