import { isDeepStrictEqual } from 'node:util';
import { run } from './databases.js';
import { type Case, workload } from './workload.js';

export interface Reply {
  readonly status: number;
  readonly text: string;
}

/** Sends a GET, or with a body a POST. With `leaveAfter` milliseconds the client goes away. */
export type Send = (path: string, body?: unknown, leaveAfter?: number) => Promise<Reply>;

/** One thing that a user does. It gives `false` for a wrong answer. */
export type Action = (send: Send) => Promise<boolean>;

interface Answer {
  readonly count: number | null;
  readonly rows: readonly { readonly id: string }[];
  readonly next: string | null;
}

const pageSize = 20;

/** The mix. Every expected answer comes from hand-written SQL, before the run. */
export async function actionsOn(url: string): Promise<Action[]> {
  const actions: Action[] = [];
  for (const each of workload) actions.push(...searching(each, await idsFor(url, each)));
  for (const year of [1961, 1985, 2003, 2020]) {
    const cars = await run(url, `SELECT id, make_id, nickname FROM cars WHERE year = ${year} ORDER BY id`);
    actions.push(exporting(year, cars), faceting(year, cars), browsing(year, cars));
  }
  const slow = { model: 'cars', where: { field: 'adoption_story', op: 'matches', value: '(\\w+) \\1 \\1 \\1' } };
  return [
    ...actions,
    async (send) => (await send('/api/search', { model: 'cars', sort: ['nonsense'] })).status === 400,
    async (send) => Boolean(await send('/api/count', slow, 30)),
  ];
}

async function idsFor(url: string, { tuned: [where], order = 'c.id' }: Case): Promise<string[]> {
  return (await run(url, `SELECT c.id FROM cars c WHERE ${where} ORDER BY ${order}`)).map(({ id }) => String(id));
}

function searching({ query }: Case, ids: readonly string[]): Action[] {
  const ask = async (send: Send, more: object): Promise<Answer> =>
    JSON.parse((await send('/api/search', { model: 'cars', ...query, limit: pageSize, ...more })).text);
  const isPage = ({ rows, count }: Answer, page: number): boolean => {
    const found = rows.map(({ id }) => id);
    const wanted = ids.slice(page * pageSize, (page + 1) * pageSize);
    return isDeepStrictEqual(found, wanted) && (count === null || count === ids.length);
  };
  return [
    async (send) => {
      const first = await ask(send, {});
      if (!first.next) return isPage(first, 0) && ids.length <= pageSize;
      return isPage(first, 0) && isPage(await ask(send, { cursor: first.next }), 1);
    },
    async (send) => {
      const answer = await ask(send, { count: 'exact' });
      return isPage(answer, 0) && answer.count !== null;
    },
  ];
}

function exporting(year: number, cars: readonly Record<string, unknown>[]): Action {
  const idsOf = (rows: readonly Record<string, unknown>[]): unknown[] => rows.map(({ id }) => id);
  return async (send) => {
    const { text } = await send(`/?model=cars&where=year+%3D+${year}&format=json`);
    return isDeepStrictEqual(idsOf(JSON.parse(text)), idsOf(cars));
  };
}

/** It looks at the rows, since a page comes without its count when counting overruns its budget. */
function browsing(year: number, cars: readonly Record<string, unknown>[]): Action {
  const inOrder = new RegExp(
    cars
      .slice(0, pageSize)
      .map(({ nickname }) => nickname)
      .join('.*?'),
    's',
  );
  return async (send) => inOrder.test((await send(`/?model=cars&where=year+%3D+${year}`)).text);
}

function faceting(year: number, cars: readonly Record<string, unknown>[]): Action {
  const wanted = new Map<unknown, number>();
  for (const { make_id: make } of cars) wanted.set(make, (wanted.get(make) ?? 0) + 1);
  const query = { model: 'cars', where: { field: 'year', op: 'eq', value: year }, facets: ['make_id'] };
  return async (send) => {
    const buckets: { value: unknown; count: number }[] = JSON.parse((await send('/api/facets', query)).text).facets
      .make_id;
    return isDeepStrictEqual(new Map(buckets.map(({ value, count }) => [value, count])), wanted);
  };
}
