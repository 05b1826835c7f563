import fs from 'node:fs';
import { keptDatabase, run } from './databases.js';
import { appsearch, inProject, type Server, serveAppsearch, serveBaseline, using } from './processes.js';
import { digits, type Figure, printTable, progress } from './report.js';
import { geometricMean, race, send } from './timing.js';
import { idsOf } from './workload.js';

const leastRatio = 10;

/** Orders and their customers, with the advisor's indexes and no others. */
export async function ordersDatabase(server: string, orders: number): Promise<string> {
  const url = await keptDatabase(server, `appsearch_bench_orders_${orders}`, (draft) => {
    progress(`making ${digits(orders)} orders`);
    const script = fs.readFileSync(inProject('bench/default-keywords.sql'), 'utf8');
    return run(draft, `SET bench.orders = '${orders}'; ${script}`);
  });
  await appsearch(url, 'indexes', '--apply');
  await run(url, 'VACUUM');
  return url;
}

/** Keywords on a table that nobody has configured, against the one OR over all its fields that an ORM would write. */
export async function defaultKeywords(url: string): Promise<Figure[]> {
  progress('default keywords');
  const [keywords] = await run(
    url,
    `SELECT number::text AS "a number", split_part(title, ' ', 2) AS "a rare word",
       split_part(c.name, ' ', 2) AS "a parent's name", details ->> 'city' AS "a text in JSON"
     FROM orders o JOIN customers c ON c.id = customer_id ORDER BY o.id DESC OFFSET 1234 LIMIT 1`,
  );
  return using(serveAppsearch(url, '--timeout', '600'), (product) =>
    using(serveBaseline(url), (baseline) => measure(product, baseline, keywords as Record<string, string>)),
  );
}

async function measure(product: Server, baseline: Server, keywords: Record<string, string>): Promise<Figure[]> {
  const table: [string, number, number, number][] = [];
  for (const [name, q] of Object.entries(keywords)) {
    const ask = () => send(`${product.url}/api/search`, { model: 'orders', q, count: 'none' });
    const texts = ['o.title', 'o.tags::text', "o.details ->> 'city'", 'c.name'].map((text) => `${text} ILIKE '%${q}%'`);
    const where = [...texts, ...(/^\d+$/.test(q) ? [`${q} IN (o.id, o.number)`] : [])].join(' OR ');
    const naive = () =>
      send(baseline.url, [
        `SELECT o.* FROM orders o JOIN customers c ON c.id = o.customer_id WHERE ${where} ORDER BY o.id LIMIT 51`,
      ]);
    const found = idsOf(JSON.parse(await ask()).rows);
    if (found === '' || found !== idsOf(JSON.parse(await naive())[0])) {
      throw new Error(`"${q}": appsearch and the ORM's statement do not return the same rows`);
    }
    const [api = 0, orm = 0] = await race([ask, naive]);
    table.push([name, api, orm, orm / api]);
  }
  printTable('Default keywords, first page in milliseconds', ['Keyword', 'API', 'ORM', 'ORM ÷ API'], table);
  const ratio = geometricMean(table.map(([, , , each]) => each));
  return [
    {
      name: 'Default keywords, first page over the ORM',
      measured: `${digits(ratio)} times faster`,
      target: `≥ ${leastRatio} times`,
      met: ratio >= leastRatio,
    },
  ];
}
