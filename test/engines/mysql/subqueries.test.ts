import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Query } from '../../../src/query/schemas.js';
import { everyTable } from '../../../src/registry/models.js';
import { answer } from '../../../src/results/rows/search-result.js';
import { createRequestContext } from '../../../src/service/request-context.js';
import { openService } from '../../../src/service/service.js';
import { idsOf, type Rest, type Searching, searchingIn } from '../../meaning/searching.js';
import { registryOf } from '../../support/library.js';
import { createMariadb, hasMariadb, numbers } from '../../support/mariadb.js';
import { withStrategy } from '../../support/strategies.js';

const script = `
  CREATE TABLE clubs (id int PRIMARY KEY, name varchar(20));
  INSERT INTO clubs SELECT seq, CONCAT('Club ', seq) FROM ${numbers(1, 200)};
  CREATE TABLE members (id bigint unsigned PRIMARY KEY, club_id int, FOREIGN KEY (club_id) REFERENCES clubs (id), age int, note text, FULLTEXT (note));
  INSERT INTO members SELECT seq, 1 + seq % 200, seq % 7, IF(seq = 15000, 'rare', 'common') FROM ${numbers(1, 20000)};
  INSERT INTO members VALUES (18446744073709551615, 1, 0, 'last');
  CREATE TABLE visits (id int PRIMARY KEY, member_id bigint unsigned, FOREIGN KEY (member_id) REFERENCES members (id), room varchar(9), KEY (room));
  INSERT INTO visits SELECT seq, seq, IF(seq % 2, 'hall', CONCAT('r', seq)) FROM ${numbers(1, 20000)};
  INSERT INTO visits VALUES (0, 18446744073709551615, 'r2');
  ANALYZE TABLE clubs, members, visits`;

describe.skipIf(!hasMariadb)('a page from a large table', () => {
  let db: Knex;
  let searching: Searching;
  beforeAll(async () => {
    ({ db } = await createMariadb(script, { pool: { max: 1 } }));
    searching = await searchingIn(db, { limits: { timeout: 100_000 } });
  });
  const rowsRead = async (): Promise<number> => {
    const [counters] = await db.raw("SHOW SESSION STATUS LIKE 'Handler_read%'");
    return counters.reduce((sum, { Value }) => sum + Number(Value), 0);
  };

  it.each<[string, Rest, string]>([
    ['club.name = "club 7"', {}, '6 206 406'],
    ['club.name = "club 7"', { sort: ['-age'], columns: ['visits.room'] }, '19606 18206 16806'],
    ['visits.room = "R2"', {}, '2 18446744073709551615'],
    ['visits.room = "r4" or note search "rare"', {}, '4 15000'],
    ['visits.room = "hall"', {}, '1 3 5'],
    ['not visits.room = "hall" and note search "common"', {}, '2 4 6'],
  ])('reads a small part of it for %s', async (where, rest, ids) => {
    const read = async () => {
      const before = await rowsRead();
      const { rows } = await searching.run('members', where, { ...rest, limit: 3, count: 'none' });
      return { ids: idsOf(rows), isFrugal: (await rowsRead()) - before < 1000 };
    };
    // The first search also takes samples, and on a loaded machine an ordered scan may run out of time.
    await expect.poll(read).toEqual({ ids, isFrugal: true });
  });

  it('is found by the other plan when the ordered scan runs out of time', async () => {
    const service = await openService({ db, registry: everyTable });
    let scans = 0;
    const read: typeof service.engine.read = (options, work) =>
      service.engine.read(options, (session) => work({ ...session, orderedScan: async () => void scans++ }));
    const ctx = await createRequestContext(
      withStrategy({ ...service, engine: { ...service.engine, read } }, 'common'),
      {},
    );
    const query: Query = {
      model: 'members',
      where: { field: 'visits.room', op: 'eq', value: 'hall' },
      limit: 2,
      count: 'none',
    };
    expect([idsOf((await answer(ctx, await ctx.check(query))).rows), scans]).toEqual(['1 3', 1]);
  });
});

describe.skipIf(!hasMariadb)('a related row that need not be there', () => {
  let searching: Searching;
  beforeAll(async () => {
    const { db } = await createMariadb(`
      CREATE TABLE shops (id int PRIMARY KEY, flag int); INSERT INTO shops VALUES (1, 0), (2, 0);
      CREATE TABLE clerks (id int PRIMARY KEY, shop_id int, FOREIGN KEY (shop_id) REFERENCES shops (id), age int);
      INSERT INTO clerks VALUES (1, 1, 30), (2, 2, 30);
      CREATE TABLE notes (id int PRIMARY KEY, kind varchar(9), target int, flag int);
      INSERT INTO notes VALUES (1, 'shop', 1, 0), (2, 'other', 1, 0), (3, NULL, 1, 0)`);
    const models = {
      shops: { searchFields: ['flag', 'clerks.age'] },
      clerks: { getQueryset: (builder) => void builder.where('shop_id', 1) },
      notes: {
        relations: { subject: { generic: { type: 'kind', id: 'target', targets: { shops: 'shop' } } } },
        searchFields: ['flag', 'subject.shops.clerks.age'],
      },
    };
    searching = await searchingIn(db, { models });
  });
  const either = (age: string): string => `(${age} > 20 or flag = 1) and (${age} < 40 or flag = 2)`;

  it('is not lent to other records when a hook fixes its foreign key', async () => {
    expect(await searching.ids('shops', either('clerks.age'))).toBe('1');
  });

  it('is not taken from a table that a generic relation does not name', async () => {
    expect(await searching.ids('notes', either('subject.shops.clerks.age'))).toBe('1');
  });
});

it.skipIf(!hasMariadb)('keys that are found for a relation kept as text still pass their own conditions', async () => {
  const { db } = await createMariadb(`
    CREATE TABLE shops (id int PRIMARY KEY); INSERT INTO shops SELECT seq FROM ${numbers(1, 6)};
    CREATE TABLE clerks (id int PRIMARY KEY, shop_id int, FOREIGN KEY (shop_id) REFERENCES shops (id), age int);
    INSERT INTO clerks VALUES (1, 1, 30), (2, 2, 50);
    CREATE TABLE notes (id int PRIMARY KEY, kind varchar(9), target varchar(9) COLLATE utf8mb4_bin);
    INSERT INTO notes SELECT seq, 'shop', seq FROM ${numbers(1, 12)}; ANALYZE TABLE shops, clerks, notes`);
  const relations = { subject: { generic: { type: 'kind', id: 'target', targets: { shops: 'shop' } } } };
  const field = 'subject.shops.clerks.age';
  const service = await openService({ db, registry: registryOf({ notes: { relations, searchFields: [field] } }) });
  const ctx = await createRequestContext(withStrategy(service, 'rare'), {});
  const search = await ctx.check({ model: 'notes', where: { field, op: 'eq', value: 30 } });
  expect(idsOf((await answer(ctx, search)).rows)).toBe('1');
});
