import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import pg from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { keptDatabase, run } from './databases.js';
import { inProject } from './processes.js';
import { digits, type Figure, printTable, progress } from './report.js';

const table = `CREATE TABLE orders (
  id serial PRIMARY KEY, customer text NOT NULL, postal_code text, quantity int, price numeric(10, 2), placed_on date,
  paid_at timestamptz, gift boolean, note text)`;

const rowsQuery = (rows: number): string => `
  SELECT i AS id, 'Müller ' || md5(i::text)::varchar(8) AS customer, lpad((i % 99991)::text, 5, '0') AS postal_code,
    i % 50 AS quantity, (i % 999983 / 100.0)::numeric(10, 2) AS price, date '2020-01-01' + i % 1500 AS placed_on,
    timestamptz '2020-01-01 00:00+00' + i * interval '97 seconds' AS paid_at, i % 7 = 0 AS gift,
    CASE WHEN i % 3 = 0 THEN 'Ring twice, then leave it at door ' || i % 90 END AS note
  FROM generate_series(1, ${rows}) i`;

const reportMemory = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';

interface Measure {
  readonly seconds: number;
  readonly megabytes?: number;
}

/** The built `loaddata` against PostgreSQL's own COPY of the same file into the same empty table, and `dumpdata`. */
export async function loadFigures(server: string, rows: number): Promise<Figure[]> {
  const url = await keptDatabase(server, 'appsearch_bench_load', (draft) => run(draft, table));
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'appsearch-bench-'));
  const [csvFile, jsonFile] = [path.join(folder, 'orders.csv'), path.join(folder, 'orders.json')];
  const client = new pg.Client(url);
  await client.connect();

  const intoEmptyTable = async (name: string, work: () => Promise<Measure>): Promise<Measure> => {
    progress(`${name}: ${digits(rows)} rows`);
    await client.query('TRUNCATE orders');
    const measure = await work();
    const { count } = (await client.query('SELECT count(*)::int FROM orders')).rows[0];
    if (count !== rows) throw new Error(`${name} loaded ${count} rows.`);
    return measure;
  };
  const command = (...args: string[]): Promise<Measure> =>
    measured(async () => {
      const main = ['--import', reportMemory, inProject('dist/cli/main.js')];
      const { stdout } = await promisify(execFile)(process.execPath, [...main, ...args, '--database-url', url]);
      return Number(stdout.trim().split('\n').at(-1)) / 1024;
    });

  try {
    await pipeline(
      client.query(copyTo(`COPY (${rowsQuery(rows)}) TO STDOUT CSV HEADER`)),
      fs.createWriteStream(csvFile),
    );
    const copy = await intoEmptyTable('COPY', () =>
      measured(
        async () =>
          void (await pipeline(
            fs.createReadStream(csvFile),
            client.query(copyFrom('COPY orders FROM STDIN CSV HEADER')),
          )),
      ),
    );
    const csv = await intoEmptyTable('loaddata, CSV', () => command('loaddata', csvFile));
    const dump = await command('dumpdata', '--output', jsonFile);
    const json = await intoEmptyTable('loaddata, JSON', () => command('loaddata', jsonFile));

    const measures = { COPY: copy, 'loaddata, CSV': csv, 'loaddata, Django JSON': json, 'dumpdata, Django JSON': dump };
    printTable(
      `Loading ${digits(rows)} rows`,
      ['Command', 'Seconds', '× COPY', 'Peak MB'],
      Object.entries(measures).map(([name, { seconds, megabytes }]) => [
        name,
        seconds,
        seconds / copy.seconds,
        megabytes ?? '',
      ]),
    );
    const ratio = csv.seconds / copy.seconds;
    return [
      { name: 'Loading CSV, against COPY', measured: `${digits(ratio)}×`, target: '≤ 5×', met: ratio <= 5 },
      memoryFigure('CSV', csv),
      memoryFigure('JSON', json),
    ];
  } finally {
    await client.query('TRUNCATE orders').finally(() => client.end());
    fs.rmSync(folder, { recursive: true });
  }
}

async function measured(work: () => Promise<number | undefined>): Promise<Measure> {
  const start = performance.now();
  const megabytes = await work();
  return { seconds: (performance.now() - start) / 1000, megabytes };
}

function memoryFigure(format: string, { megabytes = Number.NaN }: Measure): Figure {
  return {
    name: `Peak memory loading ${format}`,
    measured: `${digits(megabytes)} MB`,
    target: '< 300 MB',
    met: megabytes < 300,
  };
}
