import { fillWithCars, keptDatabase, run } from './databases.js';
import { appsearch, inProject, type Server, serveAppsearch, serveBaseline, using } from './processes.js';
import { digits, type Figure, printTable, progress } from './report.js';
import { race, send, timed } from './timing.js';
import { idsOf } from './workload.js';

const modules = ['--search', inProject('bench/stories')];
export const terms = { selective: 'robrduzut', 'two words': 'robrduzut denrnofon', broad: 'gilnzotab' };

/** The cars' texts alone, with the stored vector that the advisor adds. */
export async function storiesDatabase(server: string, cars: number): Promise<string> {
  return keptDatabase(server, `appsearch_bench_stories_${cars}`, async (url) => {
    await fillWithCars(url, cars);
    await run(
      url,
      `CREATE TABLE stories AS SELECT id, nickname, adoption_story FROM cars; ALTER TABLE stories ADD PRIMARY KEY (id);
      CREATE VIEW plain_stories AS SELECT id, nickname, adoption_story FROM stories;
      DROP TABLE cars, users, comments, car_owners, user_groups CASCADE; ANALYZE`,
    );
    await appsearch(url, 'indexes', ...modules, '--stored-vectors', '--min-rows', '0', '--apply');
    await run(url, 'VACUUM FULL stories');
  });
}

export async function fullText(url: string): Promise<Figure[]> {
  progress('ranked full text');
  return using(serveAppsearch(url, ...modules, '--timeout', '600'), (product) =>
    using(serveBaseline(url), (baseline) => measure(product, baseline)),
  );
}

async function measure(product: Server, baseline: Server): Promise<Figure[]> {
  const ask = (model: string, q: string): Promise<string> =>
    send(`${product.url}/api/search`, { model, q, count: 'none' });
  const table: [string, number, number, number][] = [];
  for (const [name, q] of Object.entries(terms)) {
    const tsquery = (glue: string): string => `to_tsquery('english', '${q.replaceAll(' ', glue)}')`;
    const floor = () =>
      send(baseline.url, [
        `SELECT id, nickname, adoption_story FROM stories WHERE words @@ ${tsquery(' & ')} ORDER BY ts_rank(words, ${tsquery(' | ')}) DESC, id DESC LIMIT 51`,
      ]);
    if (idsOf(JSON.parse(await ask('stories', q)).rows) !== idsOf(JSON.parse(await floor())[0]))
      throw new Error(`"${q}": appsearch and the floor return different rows`);
    const [api = 0, least = 0] = await race([() => ask('stories', q), floor]);
    table.push([name, api, least, api / least]);
  }
  printTable('Ranked full text, in milliseconds', ['Search', 'API', 'Floor', 'API ÷ floor'], table);

  const stored = table[0]?.[1] ?? 0;
  const unstored = await timed(() => ask('plain_stories', terms.selective));
  const measured = `${digits(unstored / stored)} times faster (${digits(stored)} against ${digits(unstored)} ms)`;
  return [
    {
      name: 'A selective full-text search, stored vector over none',
      measured,
      target: '≥ 100 times',
      met: unstored / stored >= 100,
    },
  ];
}
