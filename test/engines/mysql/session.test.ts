import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Engine } from '../../../src/engines/engine.js';
import { engineFor } from '../../../src/engines/index.js';
import { sql } from '../../../src/sql/fragment.js';
import { idsOf, searchingIn } from '../../meaning/searching.js';
import { connectMariadb, createMariadb, hasMariadb, isMysql, numbers } from '../../support/mariadb.js';

const patient = { timeout: 60_000 };
const countless = sql`counts a, counts b, counts c`;
const endless = sql`SELECT count(*) FROM ${countless} WHERE (a.id + b.id + c.id) % 7 = 9`;

describe.skipIf(!hasMariadb)('a session', () => {
  let db: Knex;
  let url: string;
  let engine: Engine;
  beforeAll(async () => {
    const script = `
      CREATE TABLE notes (id int PRIMARY KEY, body text, due datetime);
      INSERT INTO notes VALUES (1, 'plain', '2024-01-01 12:00'), (2, CONCAT(REPEAT('a', 60), '!'), '2024-01-01 20:00');
      CREATE TABLE counts (id int PRIMARY KEY, name varchar(20), note_id int, FOREIGN KEY (note_id) REFERENCES notes (id));
      INSERT INTO counts SELECT seq, CONCAT('näme ', seq), 1 FROM ${numbers(1, 4500)}; ANALYZE TABLE counts`;
    const session = `SET SESSION ${isMysql ? 'transaction' : 'tx'}_isolation = 'READ-COMMITTED', time_zone = '+09:00'`;
    ({ db, url } = await createMariadb(script, { session, pool: { max: 1 } }));
    engine = await engineFor(db);
  });

  it('cannot write, and reads from one snapshot', async () => {
    await expect(engine.read(patient, ({ rows }) => rows(sql`DELETE FROM counts`))).rejects.toMatchObject({
      cause: { code: 'ER_CANT_EXECUTE_IN_READ_ONLY_TRANSACTION' },
    });
    const other = connectMariadb(url);
    const counts = await engine.read(patient, async ({ rows }) => {
      const before = await rows(sql`SELECT count(*) FROM notes`);
      await other('notes').insert({ id: 3 });
      return [before, await rows(sql`SELECT count(*) FROM notes`)];
    });
    await other('notes').where({ id: 3 }).delete();
    expect(counts).toEqual([[['2']], [['2']]]);
  });

  it('gives up a statement at its own limit, and leaves the connection as it was', async () => {
    const state = async () => [
      (await db.raw('SELECT CONNECTION_ID() AS id'))[0],
      // Its lowest bit says whether a transaction is open.
      (await db.raw('DO 0'))[0].serverStatus,
      (
        await db.raw(
          "SHOW SESSION VARIABLES WHERE Variable_name NOT REGEXP 'timestamp|rand_seed|_count$|gtid|statement_id'",
        )
      )[0],
    ];
    const before = await state();
    expect(await engine.read(patient, (session) => session.rowsWithin(endless, 20))).toBeUndefined();
    expect(await state()).toEqual(before);
  });

  it('ends at the time limit, and the next one works', async () => {
    await expect(
      engine.read({ timeout: 300, connectTimeout: 60_000 }, ({ rows }) => rows(endless)),
    ).rejects.toMatchObject({ errors: [{ code: 'timeout' }] });
    expect(await engine.read(patient, ({ rows }) => rows(sql`SELECT 1`))).toEqual([['1']]);
  });

  it('hands over rows a batch at a time, also of a result that could never be held', async () => {
    const sizesOf = (statement, most) =>
      engine.read(patient, async (session) => {
        const sizes: number[] = [];
        for await (const batch of session.batches(statement)) if (sizes.push(batch.length) === most) break;
        return sizes;
      });
    const sizes = await sizesOf(sql`SELECT id FROM counts`, 4500);
    expect(sizes.reduce((sum, size) => sum + size)).toBe(4500);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(1000);
    expect(await sizesOf(sql`SELECT a.id FROM ${countless} LIMIT 90000000000`, 2)).toHaveLength(2);
    expect(await sizesOf(sql`SELECT id FROM notes`, 9)).toEqual([2]);
  });

  it('fails a stream whose connection is killed, and does not take it for complete', async () => {
    const reading = engine.read(patient, async (session) => {
      const [[id]] = (await session.rows(sql`SELECT CONNECTION_ID()`)) as any;
      let count = 0;
      for await (const _ of session.batches(sql`SELECT REPEAT('x', 500) FROM ${countless} LIMIT 90000000000`)) {
        if (count++ === 0) await connectMariadb(url).raw('KILL ?', [Number(id)]);
      }
    });
    await expect(reading).rejects.toMatchObject({ errors: [{ code: 'unavailable' }] });
  });

  it.each(['', 'NO_BACKSLASH_ESCAPES', isMysql ? 'ANSI_QUOTES' : 'ANSI_QUOTES,EMPTY_STRING_IS_NULL'])(
    'binds any text under the mode "%s"',
    async (mode) => {
      const texts = ['', "'", '\\', "\\' OR 1 -- ", '"', '?', '\\?', ':name', '`', 'é😀\n'];
      const own = await engineFor(
        connectMariadb(url, { session: `SET sql_mode = '${mode}'`, connection: { charset: 'gbk' } }),
      );
      expect(await own.read(patient, ({ rows }) => rows(sql`SELECT ${texts}`))).toEqual([texts]);
    },
  );

  it('leaves the dates that a hook binds in the zone of the host', async () => {
    const host = connectMariadb(url, { connection: { timezone: '+09:00' } });
    const getQueryset = (builder) => void builder.where('due', '>', new Date('2024-01-01T06:00Z'));
    expect(await (await searchingIn(host, { models: { notes: { getQueryset } } })).ids('notes')).toBe('2');
  });

  it('shows every related value, past the length at which the server cuts a list', async () => {
    const short = await searchingIn(connectMariadb(url, { session: 'SET group_concat_max_len = 1024' }));
    const { rows } = await short.run('notes', undefined, { columns: ['counts.name'] });
    expect(rows.map(({ values }) => values['counts.name'])).toEqual([
      Array.from({ length: 4500 }, (_, index) => `näme ${index + 1}`),
      [],
    ]);
  });

  it("leaves the host's character set for results on its connection", async () => {
    const host = connectMariadb(url, { connection: { charset: 'latin1' }, pool: { max: 1 } });
    expect(await (await engineFor(host)).read(patient, ({ rows }) => rows(sql`SELECT ${'😀'}`))).toEqual([['😀']]);
    expect((await host.raw('SELECT @@character_set_results AS name'))[0]).toEqual([{ name: 'latin1' }]);
  });

  it('sorts rows that hold JSON larger than the sort buffer', async () => {
    const large = await createMariadb(`
      CREATE TABLE events (id int PRIMARY KEY, name varchar(9), payload json);
      INSERT INTO events VALUES (1, 'b', JSON_OBJECT('size', 2, 'log', REPEAT('x', 300000))), (2, 'a', '{"size": 3}'), (3, 'c', '{"size": 1}')`);
    const searching = await searchingIn(large.db);
    const sorted = async (key: string) =>
      idsOf(await searching.pages('events', 'payload.size > 0', { sort: [key], columns: ['payload'], limit: 2 }));
    expect([await sorted('name'), await sorted('payload.size')]).toEqual(['2 1 3', '3 1 2']);

    const streamed = await (await engineFor(large.db)).read(patient, async (session) => {
      const ids: unknown[] = [];
      for await (const batch of session.batches(sql`SELECT id, payload FROM events ORDER BY name`))
        ids.push(...batch.map(([id]) => id));
      return ids;
    });
    expect(streamed).toEqual(['2', '1', '3']);
  });

  it('does not advise trying again for an error that will stay', async () => {
    const codeOf = (statement) =>
      engine.read(patient, ({ rows }) => rows(statement)).catch(({ errors }) => errors[0].code);
    expect(await codeOf(sql`SELECT count(count(*)) FROM notes`)).toBe('internal');
    expect(await codeOf(sql`SELECT id FROM notes LIMIT 1 INTO @a, @b`)).toBe('internal');
  });

  it('knows how many rows a table has after it was last seen empty', async () => {
    const { db: own } = await createMariadb('CREATE TABLE later (id int PRIMARY KEY)');
    const { read, catalog } = await engineFor(own);
    const estimate = async () => (await read(patient, (session) => session.facts(catalog.tables.get('later')!))).rows;
    expect(await estimate()).toBeLessThan(2);
    await own.raw(`INSERT INTO later SELECT seq FROM ${numbers(1, 5000)}`);
    expect(await estimate()).toBeGreaterThan(3000);
  });

  it('tells the planner of indexes, and samples the whole length of a table', async () => {
    const table = engine.catalog.tables.get('counts')!;
    const [facts, sample] = await engine.read(
      patient,
      async (session) =>
        [await session.facts(table), (await session.sample(table, table.columns[0]!, 400, 4500)).map(Number)] as const,
    );
    expect(facts.ordered.toSorted()).toEqual([['id'], ['note_id', 'id']]);
    expect(facts.rows).toBeGreaterThan(3000);
    expect([sample.length, Math.min(...sample), Math.max(...sample)]).toEqual([400, 1, 4396]);
  });
});
