import { describe, expect, it } from 'vitest';
import { ModelSearch, openSearch, Registry, SearchView } from '../../src/index.js';
import { createDatabase } from '../support/database.js';

const { db } = await createDatabase(
  `CREATE TABLE customers (id int PRIMARY KEY, tenant_id int, name text);
   INSERT INTO customers VALUES (1, 1, 'Alder'), (2, 2, 'Birch')`,
  { extensions: false },
);
const guard = (builder) => builder.where('tenant_id', 1);
const registryOf = (configuration?) => new Registry().register('customers', configuration);

/** The notices of a start-up, apart from the one about the missing pg_trgm. */
async function noticesOf(configuration, options = {}, open: (options) => Promise<unknown> = openSearch) {
  const notices: string[] = [];
  await open({ db, registry: registryOf(configuration), onNotice: (text) => notices.push(text), ...options });
  return notices.filter((text) => !text.includes('pg_trgm'));
}
const router = (options) => SearchView.router(options);
const run = async (configuration) =>
  (await (await openSearch({ db, registry: registryOf(configuration) })).run({ model: 'customers' })).rows;

describe('start-up stops', () => {
  it.each([
    ['getQeuryset', 'getQueryset'],
    ['getQuerySet', 'getQueryset'],
    ['getQeurySt', 'getQueryset'],
    ['hasPremission', 'hasPermission'],
    ['hasFeildPermission', 'hasFieldPermission'],
  ])('at %s on a model', async (name, meant) => {
    await expect(noticesOf({ [name]: guard })).rejects.toThrow(
      `Model "customers", ${name}: there is no such setting. Did you mean "${meant}"?`,
    );
  });

  it('at a misspelt guard that was meant to replace an inherited one', async () => {
    class Base extends ModelSearch {
      override getQueryset() {}
    }
    class Strict extends Base {
      getQeuryset() {}
    }
    await expect(noticesOf(Strict)).rejects.toThrow('Did you mean "getQueryset"?');
  });

  it('at a static guard', async () => {
    class Static extends ModelSearch {
      static getQueryset = guard;
    }
    await expect(noticesOf(Static)).rejects.toThrow(
      'static getQueryset: it would never be used. Write "getQueryset" without',
    );
  });

  it("at the router's guard on a model", async () => {
    await expect(noticesOf({ getDatabaseIdentity: () => ({}) })).rejects.toThrow('to the router or to openSearch()');
  });

  describe.each([
    ['openSearch', openSearch],
    ['the router', router],
    ['the middleware', (options) => SearchView.middleware(options)],
  ])('where %s is given', (_name, open) => {
    it.each([
      ['getQueryset', 'Write "getQueryset" on each model'],
      ['hasPremission', 'Write "hasPermission" on each model'],
      ['getDatabaseIdentiy', 'Did you mean "getDatabaseIdentity"?'],
    ])('%s', async (name, advice) => {
      await expect(noticesOf({}, { [name]: guard }, open)).rejects.toThrow(advice);
    });
  });

  it("at a model's guard on a subclass of the view", async () => {
    class Guarded extends SearchView {
      getQueryset() {}
    }
    await expect(Guarded.router({ db, registry: registryOf() })).rejects.toThrow('Write "getQueryset" on each model');
  });
});

describe('start-up gives a notice', () => {
  it.each([
    [{ getQueryset: undefined }, 'getQueryset: it is undefined, so it guards nothing.'],
    [{ queryset: guard }, 'queryset: it is no setting, so it guards nothing. Did you mean "getQueryset"?'],
    [{ getQuery: guard }, 'getQuery: it is no setting, so it guards nothing. Did you mean "getQueryset"?'],
    [{ hasPerm: guard }, 'hasPerm: it is no setting, so it guards nothing. Did you mean "hasPermission"?'],
    [{ excludes: ['name'] }, 'excludes: there is no such setting, so it is ignored. Did you mean "exclude"?'],
    [{ perPage: 5 }, 'perPage: there is no such setting, so it is ignored.'],
  ])('of %o', async (configuration, notice) => {
    expect(await noticesOf(configuration)).toEqual([`Model "customers", ${notice}`]);
  });

  it('of an unknown option, once', async () => {
    const expected = ['There is no option "timezone", so it is ignored. Did you mean "timeZone"?'];
    expect(await noticesOf({}, { timezone: 'UTC' })).toEqual(expected);
    expect(await noticesOf({}, { timezone: 'UTC', prefix: 'a' }, router)).toEqual(expected);
  });

  it('that ignoreAccents has no effect, only where it is set', async () => {
    const notice = [expect.stringContaining('ignoreAccents has no effect')];
    expect(await noticesOf({}, {}, router)).toEqual([]);
    expect(await noticesOf({}, { ignoreAccents: true }, router)).toEqual(notice);
    expect(await noticesOf({ ignoreAccents: true }, {}, router)).toEqual(notice);
  });
});

it("leaves a class's own helpers, values and display methods alone", async () => {
  class Customers extends ModelSearch {
    tenantColumn = 'tenant_id';
    override displayFields = ['name', 'recordPage'];
    override getQueryset(builder) {
      this.queryset(builder);
    }
    queryset(builder) {
      builder.where(this.tenantColumn, 1);
    }
    getQueryKey() {}
  }
  Object.assign(Customers.prototype, { recordPage: ({ id }) => `/customers/${id}` });
  expect(await noticesOf(Customers)).toEqual([]);
  expect((await run(Customers)).map(({ values }) => values)).toEqual([{ name: 'Alder', recordPage: '/customers/1' }]);
});

it("leaves a view's own helper alone, though it is named like a guard", async () => {
  class Staff extends SearchView {
    hasPermission() {
      return true;
    }
    override getSearcherOptions() {
      return this.hasPermission() ? {} : { narrowQueryset: guard };
    }
  }
  expect(await noticesOf({}, {}, (options) => Staff.router(options))).toEqual([]);
});

describe("a guard's answer", () => {
  it.each([{ tenant_id: 1 }, { field: 'tenant_id', op: 'eq', value: 1 }])(
    'is refused if getQueryset gives %j',
    async (answer) => {
      await expect(run({ getQueryset: () => answer })).rejects.toThrow('must narrow the builder');
      await expect(run({ getQueryset: async () => answer })).rejects.toThrow('must narrow the builder');
    },
  );

  it.each([false, undefined])('means all rows if getQueryset gives %s', async (answer) => {
    expect(await run({ getQueryset: () => answer })).toHaveLength(2);
  });

  it('is refused if hasFieldPermission gives a thenable', async () => {
    await expect(run({ hasFieldPermission: () => db('customers').first() })).rejects.toThrow('must not be async');
  });
});
