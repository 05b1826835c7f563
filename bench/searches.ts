import { printCondition } from '../src/query/syntax/print.js';
import type { Server } from './processes.js';
import { digits, type Figure, printTable, progress } from './report.js';
import { geometricMean, race, send, throughput } from './timing.js';
import { type Case, idsOf, ormStatements } from './workload.js';

export interface Contenders {
  readonly product: Server;
  readonly baseline: Server;
}

/** Median milliseconds through HTTP. */
export interface Timing {
  readonly name: string;
  readonly api: number;
  readonly floor: number;
  readonly counted: number;
  readonly page: number;
  readonly orm: number;
}

const countBudget = 20;

/** The first page from the API, and from the fastest of the expert's statements. It throws unless they agree. */
export async function requestsFor({ product, baseline }: Contenders, { name, query, tuned, order = 'c.id' }: Case) {
  const api = (more = {}) => send(`${product.url}/api/search`, { model: 'cars', count: 'none', ...query, ...more });
  const floors = tuned.map(
    (where) => () => send(baseline.url, [`SELECT c.* FROM cars c WHERE ${where} ORDER BY ${order} LIMIT 51`]),
  );
  const times = floors.length > 1 ? await race(floors) : [0];
  const floor = floors[times.indexOf(Math.min(...times))] as () => Promise<string>;
  const found = idsOf(JSON.parse(await api()).rows);
  const mustAgree = (rows: { id: unknown }[], who: string): void => {
    if (idsOf(rows) !== found) throw new Error(`"${name}": appsearch and ${who} return different rows`);
  };
  mustAgree(JSON.parse(await floor())[0], 'the floor');
  return { api, floor, mustAgree };
}

export async function timeCases(contenders: Contenders, title: string, cases: readonly Case[]): Promise<Timing[]> {
  const timings: Timing[] = [];
  for (const [index, test] of cases.entries()) {
    progress(`${title} ${index + 1}/${cases.length}: ${test.name}`);
    const requests = await requestsFor(contenders, test);
    const { where, sort = [] } = test.query;
    const parameters = new URLSearchParams([
      ['model', 'cars'],
      ...(where ? [['where', printCondition(where)]] : []),
      ...sort.map((key) => ['sort', key]),
    ]);
    let rows = '';
    const viaOrm = async (): Promise<void> => {
      rows = await send(contenders.baseline.url, ormStatements(test));
    };
    const [api = 0, floor = 0] = await race([requests.api, requests.floor]);
    const [counted = 0, page = 0] = await race([
      () => requests.api({ count: 'auto' }),
      () => send(`${contenders.product.url}/?${parameters}`),
    ]);
    const [orm = 0] = await race([viaOrm]);
    requests.mustAgree(JSON.parse(rows)[1], 'the ORM');
    timings.push({ name: test.name, api, floor, counted, page, orm });
  }
  printTable(
    `${title}, in milliseconds`,
    ['Search', 'API', 'Floor', 'API ÷ floor', 'API with count', 'HTML page', 'ORM'],
    timings.map(({ name, api, floor, counted, page, orm }) => [name, api, floor, api / floor, counted, page, orm]),
  );
  return timings;
}

export function figuresOf(title: string, timings: readonly Timing[]): Figure[] {
  const overFloor = timings.map(({ api, floor }) => api / floor);
  const [mean, worst] = [geometricMean(overFloor), Math.max(...overFloor)];
  const faster = geometricMean(timings.map(({ page, orm }) => orm / page));
  const slower = Math.max(0, ...timings.map(({ page, orm }) => page - orm));
  const added = Math.max(...timings.map(({ counted, api }) => counted - api));
  return [
    {
      name: `${title}: first page over the floor`,
      measured: `mean ${mean.toFixed(2)}, worst ${worst.toFixed(2)}`,
      target: 'mean ≤ 1.25, worst ≤ 2',
      met: mean <= 1.25 && worst <= 2,
    },
    {
      name: `${title}: HTML page against the ORM`,
      measured: `${digits(faster)} times faster, at worst ${digits(slower)} ms slower`,
      target: '≥ 4 times, ≤ 10 ms',
      met: faster >= 4 && slower <= 10,
    },
    {
      name: `${title}: most that \`count: "auto"\` adds`,
      measured: `${digits(added)} ms`,
      target: `≤ ${countBudget + 5} ms`,
      met: added <= countBudget + 5,
    },
  ];
}

export async function deepPage({ product }: Contenders, cars: number): Promise<Figure> {
  progress('a deep page');
  const thousands = Math.min(50, Math.floor(cars / 10_000));
  const added: number[] = [];
  for (const sort of [['id'], ['-adopted_at'], ['price']]) {
    const query = { model: 'cars', count: 'none', sort, where: { field: 'year', op: 'between', value: [1990, 1999] } };
    const page = (more: object) => send(`${product.url}/api/search`, { ...query, ...more });
    let cursor: string | undefined;
    for (let turn = 1; turn <= thousands; turn++)
      cursor = JSON.parse(await page({ cursor, limit: turn < thousands ? 1000 : 950 })).next;
    const [first = 0, deep = 0] = await race([() => page({}), () => page({ cursor })]);
    added.push(deep - first);
  }
  const most = Math.max(...added);
  return {
    name: `What page ${digits(thousands * 20)} adds to page 1, worst of three orders`,
    measured: `${digits(most)} ms`,
    target: '≤ 2 ms',
    met: most <= 2,
  };
}

export async function underLoad(contenders: Contenders, cases: readonly Case[]): Promise<Figure> {
  progress('16 clients');
  const requests = [];
  for (const test of cases) requests.push(await requestsFor(contenders, test));
  const ours = await throughput(
    requests.map(({ api }) => api),
    16,
    8,
  );
  const floor = await throughput(
    requests.map((request) => request.floor),
    16,
    8,
  );
  const measured = `${(ours / floor).toFixed(2)} (${digits(ours)} against ${digits(floor)})`;
  return {
    name: 'Searches a second with 16 clients, over the floor',
    measured,
    target: '≥ 0.8',
    met: ours / floor >= 0.8,
  };
}

/** What ten times the data adds to the mean time of the cases. */
export async function growth(small: Contenders, large: Contenders, cases: readonly Case[]): Promise<Figure> {
  progress('a tenth of the data');
  let [ours, floor] = [0, 0];
  for (const test of cases) {
    const [before, after] = [await requestsFor(small, test), await requestsFor(large, test)];
    const [a = 0, b = 0, c = 0, d = 0] = await race([before.api, after.api, before.floor, after.floor]);
    ours += (b - a) / cases.length;
    floor += (d - c) / cases.length;
  }
  const measured = `${digits(ours)} ms (the floor: ${digits(floor)} ms)`;
  return {
    name: 'Mean time added by ten times the data',
    measured,
    target: 'twice the floor’s + 2 ms',
    met: ours <= 2 * floor + 2,
  };
}
