import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Query } from '../../../src/query/shapes.js';
import { everyTable } from '../../../src/registry/models.js';
import { answer } from '../../../src/results/answer.js';
import { openService } from '../../../src/results/service.js';
import { startVisit } from '../../../src/results/visit.js';
import { idsOf, type Rest, type Searching, searchingIn } from '../../meaning/searching.js';
import { createMariadb, hasMariadb } from '../../support/mariadb.js';
import { withStrategy } from '../../support/strategies.js';

const script = `
  CREATE TABLE clubs (id int PRIMARY KEY, name varchar(20));
  INSERT INTO clubs SELECT seq, CONCAT('Club ', seq) FROM seq_1_to_200;
  CREATE TABLE members (id bigint unsigned PRIMARY KEY, club_id int REFERENCES clubs (id), age int, note text, FULLTEXT (note));
  INSERT INTO members SELECT seq, 1 + seq % 200, seq % 7, IF(seq = 15000, 'rare', 'common') FROM seq_1_to_20000;
  INSERT INTO members VALUES (18446744073709551615, 1, 0, 'last');
  CREATE TABLE visits (id int PRIMARY KEY, member_id bigint unsigned REFERENCES members (id), room varchar(9), KEY (room));
  INSERT INTO visits SELECT seq, seq, IF(seq % 2, 'hall', CONCAT('r', seq)) FROM seq_1_to_20000;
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
    // The first search also takes samples, and on a loaded machine a walk may run out of time.
    await expect.poll(read).toEqual({ ids, isFrugal: true });
  });

  it('is found by the other plan when the walk runs out of time', async () => {
    const service = await openService({ db, registry: everyTable });
    let walks = 0;
    const read: typeof service.engine.read = (options, work) =>
      service.engine.read(options, (session) => work({ ...session, walk: async () => void walks++ }));
    const visit = await startVisit(withStrategy({ ...service, engine: { ...service.engine, read } }, 'common'), {});
    const query: Query = {
      model: 'members',
      where: { field: 'visits.room', op: 'eq', value: 'hall' },
      limit: 2,
      count: 'none',
    };
    expect([idsOf((await answer(visit, await visit.check(query))).rows), walks]).toEqual(['1 3', 1]);
  });
});
