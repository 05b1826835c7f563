import { connect } from '../src/engines/index.js';
import { runMariadbScript, startMariadb } from '../test/support/mariadb-server.js';
import { findProgram } from '../test/support/programs.js';
import { fillWithCars, keptDatabase } from './databases.js';
import { appsearch, type Server, serveAppsearch, serveBaseline, using } from './processes.js';
import { digits, type Figure, printTable, progress } from './report.js';
import { shapes } from './shapes.js';
import { geometricMean, race, send } from './timing.js';
import { type Case, idsOf, ormStatements, workload } from './workload.js';

export interface MariadbRun {
  /** The PostgreSQL server that makes the rows, so that both engines hold the same. */
  readonly server: string;
  readonly cars: number;
  /** A server on which databases may be created and kept. By default a throwaway one. */
  readonly mariadb?: string;
}

const named = 'id int PRIMARY KEY, name varchar(100) NOT NULL';
const points = (column: string, table: string): string => `FOREIGN KEY (${column}) REFERENCES ${table} (id)`;
const tables = {
  makes: named,
  models: named,
  groups: named,
  users: `id int PRIMARY KEY, username varchar(100) NOT NULL, first_name varchar(100) NOT NULL,
    last_name varchar(100) NOT NULL, is_active boolean NOT NULL`,
  user_groups: `user_id int, group_id int, PRIMARY KEY (user_id, group_id),
    ${points('user_id', 'users')}, ${points('group_id', '`groups`')}`,
  cars: `id int PRIMARY KEY, year int NOT NULL, make_id int NOT NULL, model_id int NOT NULL,
    nickname varchar(100) NOT NULL, price decimal(10, 2), adopted_at datetime NOT NULL, adoption_story text NOT NULL,
    ${points('make_id', 'makes')}, ${points('model_id', 'models')}`,
  car_owners: `car_id int, user_id int, PRIMARY KEY (car_id, user_id),
    ${points('car_id', 'cars')}, ${points('user_id', 'users')}`,
  comments: `id int PRIMARY KEY, car_id int NOT NULL, title varchar(100) NOT NULL, content text NOT NULL,
    ${points('car_id', 'cars')}`,
};

/** The first page on MariaDB beside what an ORM writes, on the advisor's indexes. It throws unless their rows agree. */
export async function onMariadb(run: MariadbRun): Promise<Figure[]> {
  const program = run.mariadb ? undefined : findProgram('mariadbd');
  const own = program
    ? await startMariadb(program, ['innodb-buffer-pool-size=2G', 'innodb-log-file-size=1G'])
    : undefined;
  const mariadb = run.mariadb ?? own?.url;
  if (!mariadb) return [{ name: 'MariaDB', measured: 'not installed' }];
  try {
    const url = await copyOfCars(run, mariadb);
    return await using(serveAppsearch(url), (product) =>
      using(serveBaseline(url), async (baseline) => [
        await compare('Workload on MariaDB', workload, product, baseline),
        await compare('Other shapes on MariaDB', shapes, product, baseline),
      ]),
    );
  } finally {
    await own?.close();
  }
}

async function copyOfCars({ server, cars }: MariadbRun, mariadb: string): Promise<string> {
  const name = `appsearch_bench_${cars}`;
  const url = new URL(name, mariadb).href;
  // The view is made last, so an interrupted copy is not taken for a whole one.
  if (
    await runMariadbScript(url, 'SELECT 1 FROM copied').then(
      () => true,
      () => false,
    )
  )
    return url;

  const source = connect(await keptDatabase(server, name, (draft) => fillWithCars(draft, cars)));
  await runMariadbScript(mariadb, `DROP DATABASE IF EXISTS ${name}; CREATE DATABASE ${name} CHARACTER SET utf8mb4`);
  const target = connect(`${url}?timezone=Z`);
  try {
    for (const [table, columns] of Object.entries(tables)) {
      progress(`copying ${table} to MariaDB`);
      await target.raw(`CREATE TABLE ?? (${columns})`, [table]);
      const names = Object.keys(await target(table).columnInfo());
      const key = names.includes('id') ? 'id' : table === 'car_owners' ? 'car_id' : 'user_id';
      for (let start = 0; start <= cars; start += 5000) {
        const rows = await source(table)
          .select(names)
          .where(key, '>=', start)
          .where(key, '<', start + 5000);
        if (rows.length > 0) await target(table).insert(rows);
      }
      await target.raw('ANALYZE TABLE ??', [table]);
    }
    await appsearch(url, 'indexes', '--apply');
    await target.raw('CREATE VIEW copied AS SELECT 1');
  } finally {
    await Promise.all([source.destroy(), target.destroy()]);
  }
  return url;
}

/** The columns' collation ignores case, so an ORM needs neither ILIKE nor lower(), and the indexes serve it too. */
function inMysql(text: string): string {
  return text
    .replaceAll('ILIKE', 'LIKE')
    .replaceAll(/lower\(([^()]*)\)/g, '$1')
    .replaceAll('SELECT FROM', 'SELECT 1 FROM')
    .replaceAll(/(\d)Z'/g, "$1'");
}

async function compare(title: string, cases: readonly Case[], product: Server, baseline: Server): Promise<Figure> {
  const timings: [name: string, api: number, counted: number, orm: number][] = [];
  for (const test of cases) {
    const { name, query } = test;
    progress(`${title}: ${name}`);
    const api = (count: string) => () => send(`${product.url}/api/search`, { model: 'cars', count, ...query });
    const viaOrm = () => send(baseline.url, ormStatements(test).map(inMysql));
    if (idsOf(JSON.parse(await api('none')()).rows) !== idsOf(JSON.parse(await viaOrm())[1])) {
      throw new Error(`"${name}": appsearch and the ORM return different rows on MariaDB`);
    }
    const [plain = 0, counted = 0, theirs = 0] = await race([api('none'), api('auto'), viaOrm]);
    timings.push([name, plain, counted, theirs]);
  }
  printTable(`${title}, in milliseconds`, ['Search', 'API', 'API with count', 'ORM'], timings);
  const faster = geometricMean(timings.map(([, , counted, orm]) => orm / counted));
  const slower = Math.max(0, ...timings.map(([, , counted, orm]) => counted - orm));
  return {
    name: `${title}: first page with count against the ORM`,
    measured: `${digits(faster)} times faster, at worst ${digits(slower)} ms slower`,
  };
}
