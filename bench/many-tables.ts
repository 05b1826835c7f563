import { keptDatabase, run } from './databases.js';
import { serveAppsearch, using } from './processes.js';
import { digits, type Figure, progress } from './report.js';
import { race, send, timed } from './timing.js';

const tables = 400;
const mostMilliseconds = 1000;

const keywords = { 'no table': 'zeppelin', 'one table': 'marker-217', 'every table': 'common' };

/** Each has 200 rows, three text columns, and a foreign key to the table before it. */
function tableSql(number: number): string {
  const parent = number > 0 ? `REFERENCES things_${number - 1}` : '';
  return `
    CREATE TABLE things_${number} (id int PRIMARY KEY, parent_id int ${parent}, name text, code text, note text);
    INSERT INTO things_${number}
    SELECT i, i, 'Thing ' || md5(i::text), 'marker-${number}.' || i, CASE WHEN i % 50 = 0 THEN 'a common note' END
    FROM generate_series(1, 200) i;`;
}

/** The time of a search of all models: the server's very first, and the median after it. */
export async function manyTableFigures(server: string): Promise<Figure[]> {
  const url = await keptDatabase(server, `appsearch_bench_${tables}_tables`, async (draft) => {
    progress(`making ${tables} tables`);
    for (let number = 0; number < tables; number++) await run(draft, tableSql(number));
    await run(draft, 'ANALYZE');
  });
  const figures: Figure[] = [];
  for (const [where, q] of Object.entries(keywords)) {
    const [first, median = 0] = await using(serveAppsearch(url), async (product) => {
      const search = async (): Promise<void> => {
        const { unfinished } = JSON.parse(await send(`${product.url}/api/search`, { q }));
        if (unfinished.length > 0) throw new Error(`${unfinished.length} models did not answer.`);
      };
      return [await timed(search), ...(await race([search]))];
    });
    figures.push({
      name: `A search of ${tables} small tables that matches in ${where}`,
      measured: `${digits(median)} ms, and ${digits(first)} ms as the server’s first`,
      target: `≤ ${digits(mostMilliseconds)} ms`,
      met: median <= mostMilliseconds,
    });
  }
  return figures;
}
