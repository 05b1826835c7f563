import { Command, Option } from 'commander';
import { connect } from '../src/engines/index.js';
import { openEmbedded } from '../src/engines/postgres/embedded/index.js';
import { broadFigures } from './broad.js';
import { carsDatabase, run } from './databases.js';
import { defaultKeywords, ordersDatabase } from './default-keywords.js';
import { estimateFigures } from './estimates.js';
import { exportFigures } from './export.js';
import { fileFigures } from './files.js';
import { fullText, storiesDatabase } from './full-text.js';
import { importCost } from './import-cost.js';
import { largeValueFigures } from './large-values.js';
import { loadFigures } from './load.js';
import { manyTableFigures } from './many-tables.js';
import { onMariadb } from './mariadb.js';
import { inProject, peakMemory, serveAppsearch, serveBaseline, using } from './processes.js';
import { digits, type Figure, printFigures } from './report.js';
import { type Contenders, deepPage, figuresOf, growth, timeCases, underLoad } from './searches.js';
import { drawnCases, shapes } from './shapes.js';
import { sphinx } from './sphinx.js';
import { startUp, startUpWithGuesses } from './start-up.js';
import { workload } from './workload.js';

interface Run {
  /** The URL of a PostgreSQL server on which databases may be created. */
  readonly server: string;
  readonly cars: number;
  readonly seed: number;
  readonly mariadb?: string;
}

function withContenders<T>(url: string, work: (contenders: Contenders) => Promise<T>): Promise<T> {
  return using(serveAppsearch(url), (product) => using(serveBaseline(url), (baseline) => work({ product, baseline })));
}

async function searches({ server, cars, seed }: Run): Promise<Figure[]> {
  const url = await carsDatabase(server, cars);
  const db = connect(url);
  const drawn = await drawnCases(db, cars, seed).finally(() => db.destroy());
  return withContenders(url, async (contenders) => {
    // This comes first, so that both servers have warmed up when single searches are timed.
    const load = await underLoad(contenders, workload);
    const figures: Figure[] = [];
    for (const [title, cases] of Object.entries({
      Workload: workload,
      'Other shapes': shapes,
      'Drawn searches': drawn,
    })) {
      figures.push(...figuresOf(title, await timeCases(contenders, title, cases)));
    }
    figures.push(load, await deepPage(contenders, cars));
    const memory = peakMemory(contenders.product.pid);
    return [
      ...figures,
      { name: 'The server’s peak memory', measured: `${digits(memory)} MB`, target: '< 200 MB', met: memory < 200 },
    ];
  });
}

async function scaling({ server, cars }: Run): Promise<Figure[]> {
  const [small, large] = [await carsDatabase(server, Math.ceil(cars / 10)), await carsDatabase(server, cars)];
  return withContenders(small, (before) =>
    withContenders(large, async (after) => [await growth(before, after, workload)]),
  );
}

const parts: Readonly<Record<string, (run: Run) => Promise<Figure[]>>> = {
  searches,
  scaling,
  broad: async ({ server, cars }) => withContenders(await carsDatabase(server, cars), broadFigures),
  estimates: ({ server, cars, seed }) => estimateFigures(server, cars, seed),
  keywords: async ({ server, cars }) => defaultKeywords(await ordersDatabase(server, cars)),
  'many-tables': ({ server }) => manyTableFigures(server),
  export: async ({ server, cars }) => exportFigures(await carsDatabase(server, cars), cars),
  'large-values': ({ server }) => largeValueFigures(server),
  'full-text': async ({ server, cars }) => fullText(await storiesDatabase(server, cars)),
  mariadb: onMariadb,
  sphinx: async ({ server, cars }) => sphinx(await storiesDatabase(server, cars)),
  load: ({ server, cars }) => loadFigures(server, cars),
  files: () => fileFigures(),
  'start-up': async ({ server }) => [await startUp(server), await startUpWithGuesses(server), importCost()],
};

const options = new Command('npm run bench --')
  .option('--cars <n>', 'the size of the data', Number, 1_000_000)
  .option('--seed <n>', 'draws other searches', Number, 1)
  .option('--server <url>', 'a PostgreSQL server to create databases on (default: an embedded one in .appsearch/bench)')
  .option('--mariadb <url>', 'a MariaDB server to create a database on (default: a throwaway one)')
  .addOption(new Option('--only <part...>', 'run only these').choices(Object.keys(parts)))
  .parse()
  .opts<{ cars: number; seed: number; server?: string; mariadb?: string; only?: string[] }>();

const settings = { shared_buffers: '2GB', maintenance_work_mem: '512MB', max_wal_size: '4GB', fsync: 'off' };
const embedded = options.server ? undefined : await openEmbedded(inProject('.appsearch/bench'), { settings });
try {
  if (!Number.isInteger(options.cars) || options.cars < 10_000)
    throw new Error('--cars must be a whole number from 10000.');
  const server = options.server ?? embedded?.url ?? '';
  const [{ server_version: version } = {}] = await run(server, 'SHOW server_version');
  console.log(`${digits(options.cars)} cars, PostgreSQL ${version}, Node ${process.version}`);
  const figures: Figure[] = [];
  for (const name of options.only ?? Object.keys(parts))
    figures.push(...((await parts[name]?.({ ...options, server })) ?? []));
  printFigures(figures);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  await embedded?.close();
}
