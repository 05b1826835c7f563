import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { serveApi } from '../../support/api.js';
import { createDatabase } from '../../support/database.js';

const { db } = await createDatabase(`
  CREATE TABLE django_session (session_key text PRIMARY KEY, expire_date date, agent text);
  INSERT INTO django_session SELECT 'zq' || n, date '2024-01-09' - n, 'agent ' || n FROM generate_series(1, 7) n;
  CREATE TABLE visits (id int PRIMARY KEY, session_key text REFERENCES django_session, page text);
  INSERT INTO visits VALUES (1, 'zq1', '/home');
  CREATE VIEW agents AS SELECT agent FROM django_session;`);
const api = await serveApi(db);
const page = (cursor?: string | null, model = 'django_session') => api.post('search', { model, limit: 2, cursor });
const agentsOf = ({ rows }) => rows.map(({ values }) => Number(values.agent.slice(6)));

/** A cursor in version 1 of the format. */
function storedCursor(place: string | number, values: string[], model = 'django_session', key = 'session_key'): string {
  const check = createHash('sha256')
    .update(JSON.stringify([model, [[key, false]], place, values]))
    .digest('base64url');
  return Buffer.from(JSON.stringify([1, check.slice(0, 8), place, values])).toString('base64url');
}

describe('a primary key that is a secret', () => {
  it('is in no id or cursor, and every record is still paged through once', async () => {
    const pages = [await page()];
    while (pages.at(-1).next) pages.push(await page(pages.at(-1).next));
    expect(pages.map(agentsOf)).toEqual([[1, 2], [3, 4], [5, 6], [7]]);
    expect(pages.flatMap(({ rows }) => rows.map(({ id }) => id))).toEqual(Array(7).fill(null));
    const cursors = pages.flatMap(({ next, previous }) => [next, previous]).filter(Boolean);
    expect(JSON.stringify(pages) + cursors.map((cursor) => Buffer.from(cursor, 'base64url'))).not.toContain('zq');
  });

  it('is in no name or link, and opens no record', async () => {
    const replies = [await api.post('search', { q: 'agent' }), await api.get('record', { model: 'visits', id: 1 })];
    expect([replies[0].groups.length > 0, replies[1].values.page]).toEqual([true, '/home']);
    expect(JSON.stringify(replies)).not.toContain('zq');
    await api.http.get('/api/record?model=django_session&id=zq1').expect(404);
  });
});

describe('a stored cursor of version 1', () => {
  it('that holds a secret key opens its page, whose own cursors do not', async () => {
    const after = await page(storedCursor('after', ['zq3']));
    expect([agentsOf(after), agentsOf(await page(after.next)), agentsOf(await page(after.previous))]).toEqual([
      [4, 5],
      [6, 7],
      [2, 3],
    ]);
    expect(String(Buffer.from(after.next, 'base64url'))).not.toContain('zq');
    expect(agentsOf(await page(storedCursor('before', ['zq5'])))).toEqual([3, 4]);
    expect(agentsOf(await page(storedCursor('before', [])))).toEqual([6, 7]);
  });

  it('says nothing of the keys that lie near a guess', async () => {
    const replies = await Promise.all(['zq', 'zq35', 'zz'].map((guess) => page(storedCursor('after', [guess]))));
    expect(new Set(replies.map((reply) => JSON.stringify(reply))).size).toBe(1);
    expect(replies[0].errors).toMatchObject([{ code: 'invalid_value', path: ['cursor'] }]);
  });

  it('that holds an offset opens, whichever columns broke the ties then', async () => {
    expect(agentsOf(await page(storedCursor(4, [], 'agents', 'another'), 'agents'))).toEqual([5, 6]);
  });
});
