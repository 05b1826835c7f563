import { afterEach, describe, expect, it, vi } from 'vitest';
import { createDatabase, runScript } from '../support/database.js';
import { carsSql, expectFailure, hostWith, newerCars, registryOf, untilIdle } from './rig.js';

afterEach(() => vi.restoreAllMocks());

async function running(models: Record<string, object>) {
  const { db, url } = await createDatabase(carsSql, { extensions: false });
  const host = await hostWith({ db, registry: registryOf(models) });
  expect((await host.search(newerCars)).ids).toEqual(['2', '3']);
  return { db, host, change: (sql: string) => runScript(url, sql) };
}

describe('a column dropped while running', () => {
  it('fails the searches under way with a clear error, and the next one works', async () => {
    const { db, host, change } = await running({ cars: {} });
    await change('ALTER TABLE cars DROP nickname, ADD colour text');
    expectFailure(await host.search(newerCars), 503, 'unavailable', /has changed/);

    const { body } = await host.search(newerCars);
    expect(body.rows.map(({ values }) => values)).toEqual([
      { id: 2, year: 1995, make_id: 2, colour: null },
      { id: 3, year: 2005, make_id: 2, colour: null },
    ]);
    expectFailure(await host.search({ model: 'cars', sort: ['nickname'] }), 400, 'unknown_field', /nickname/);
    expect((await host.get('/api/fields?model=cars')).text).not.toContain('nickname');
    await untilIdle(db);
  });

  it('has the catalog read once for many searches that fail together', async () => {
    const { db, host, change } = await running({ cars: {} });
    let readings = 0;
    db.on('query', ({ sql }) => sql.includes('FROM pg_type') && readings++);
    await change('ALTER TABLE cars DROP nickname');
    const replies = await Promise.all(Array.from({ length: 20 }, () => host.search(newerCars)));
    expect(replies.filter(({ status }) => status !== 503 && status !== 200)).toEqual([]);
    // A failure that comes while the catalog is being read cannot rely on that reading.
    expect([1, 2]).toContain(readings);
  });

  it('is left out where the configuration names it, with a warning, until it is back', async () => {
    const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const fields = ['nickname', 'year'];
    const cars = {
      searchFields: fields,
      displayFields: fields,
      ordering: ['nickname'],
      getAbsoluteUrl: (car) => `/${Object.keys(car)}`,
      getQueryset: (builder) => builder.where('year', '<', 2000),
    };
    const { db, url } = await createDatabase(carsSql, { extensions: false });
    const host = await hostWith({ db, registry: registryOf({ cars }) });
    await runScript(url, 'ALTER TABLE cars RENAME nickname TO name');
    expectFailure(await host.search(newerCars), 503, 'unavailable', /has changed/);
    expect((await host.search(newerCars)).body.rows).toEqual([
      { id: '2', url: '/id,year,make_id', values: { year: 1995 } },
    ]);
    expect(warning).toHaveBeenCalledWith(expect.stringMatching(/"cars".*"nickname"/), 'AppsearchWarning');

    await runScript(url, 'ALTER TABLE cars RENAME name TO nickname');
    const values = async () => (await host.search(newerCars)).body.rows[0].values;
    await expect.poll(values, { interval: 500, timeout: 60_000 }).toEqual({ nickname: 'Brick', year: 1995 });
  });
});

describe('other changes', () => {
  it('a column whose type has changed is searched as its new type', async () => {
    const { host, change } = await running({ cars: {} });
    await change('ALTER TABLE cars ALTER nickname TYPE int USING length(nickname)');
    const query = { model: 'cars', where: { field: 'nickname', op: 'eq', value: '3' } };
    expectFailure(await host.search(query), 503, 'unavailable', /has changed/);
    expect((await host.search(query)).ids).toEqual(['1']);
  });

  it('a dropped table takes only its own model with it', async () => {
    vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const { host, change } = await running({ cars: { displayFields: ['year', 'make.name'] }, makes: {} });
    await change('DROP TABLE makes CASCADE');
    expectFailure(await host.search({ model: 'makes' }), 503, 'unavailable', /has changed/);
    expectFailure(await host.search({ model: 'makes' }), 400, 'unknown_model', /no model/);
    expect((await host.search(newerCars)).body.rows.map(({ values }) => values)).toEqual([
      { year: 1995 },
      { year: 2005 },
    ]);
  });
});
