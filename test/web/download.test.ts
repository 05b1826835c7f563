import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import express from 'express';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { Registry } from '../../src/registry/registry.js';
import { SearchView } from '../../src/web/search-view.js';
import { createDatabase } from '../support/database.js';
import { listen } from '../support/ports.js';

const total = 100_000;
const { db } = await createDatabase(`CREATE TABLE lines AS SELECT n AS id FROM generate_series(1, ${total}) n;
  ALTER TABLE lines ADD PRIMARY KEY (id);`);
const formats = ['csv', 'json', 'xlsx'];

async function serve(text: (id: number) => string, limits = {}) {
  const seen = { rows: 0, errors: [] as unknown[] };
  const registry = new Registry();
  registry.register('lines', {
    verboseNamePlural: 'lines "ü"',
    displayFields: ['id', 'text'],
    text({ id }) {
      seen.rows++;
      return text(id);
    },
  });
  const router = await SearchView.router({ db, registry, limits, onError: (error) => seen.errors.push(error) });
  const origin = await listen(express().use(router));
  const get = async (format: string, more = '', method = 'GET'): Promise<IncomingMessage> =>
    (await once(http.get(`${origin}/?model=lines&format=${format}${more}`, { method }), 'response'))[0];
  return { seen, get };
}

async function received(response: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  await new Promise((resolve) =>
    response
      .on('data', (chunk) => chunks.push(chunk))
      .on('error', resolve)
      .on('end', resolve),
  );
  return Buffer.concat(chunks);
}

// It hardly compresses, and all rows together are far more than the buffers between server and client hold.
const bulky = (): string => Buffer.from(crypto.getRandomValues(new Uint8Array(1500))).toString('base64');
const connectionsInUse = (): number => db.client.pool.numUsed();
const failingAt = (last: number) => (id: number) => {
  if (id === last) throw new Error('No more');
  return 'text';
};

describe('a download', () => {
  it('is a named file with every match, over several batches', async () => {
    const response = await (await serve(() => 'x')).get('csv', '&where=id<=2500');
    expect(response.headers['content-disposition']).toMatch(/^attachment; filename="lines-.+\.csv"/);
    const lines = Array.from({ length: 2500 }, (_, index) => `${index + 1},x\r\n`);
    expect(String(await received(response))).toBe(`\uFEFFID,Text\r\n${lines.join('')}`);
    expect(response.complete).toBe(true);
  });

  it('reads no rows for a HEAD request', async () => {
    const { get, seen } = await serve(() => 'x');
    expect([(await get('csv', '', 'HEAD')).statusCode, seen.rows]).toEqual([200, 0]);
  });

  it.each(formats)('is an error, and no file, where %s fails before its first rows', async (format) => {
    const { statusCode, headers } = (await (await serve(failingAt(1))).get(format)).resume();
    expect([statusCode, headers['content-disposition']]).toEqual([500, undefined]);
  });

  it.each([
    ['csv', (file) => expect(String(file)).toMatch(/5000,text\r\n"THE EXPORT FAILED HERE[^"]*$/)],
    ['json', (file) => expect(() => JSON.parse(String(file))).toThrow(SyntaxError)],
    ['xlsx', (file) => expect(() => unzipSync(file)).toThrow(/invalid zip/)],
  ])('does not look complete where %s fails midway', async (format, expectBroken) => {
    const { get, seen } = await serve(failingAt(5001));
    const response = await get(format);
    expectBroken(await received(response));
    expect([response.statusCode, response.complete, seen.errors]).toEqual([200, false, [new Error('No more')]]);
  });

  it.each(formats)('stops reading %s for a client that stalls, and frees its connection', async (format) => {
    const { get, seen } = await serve(bulky, { exportStall: 1000 });
    const response = await get(format);
    await expect.poll(connectionsInUse, { timeout: 30_000 }).toBe(0);
    await received(response);
    expect(response.complete).toBe(false);
    expect(seen.rows).toBeLessThan(total / 2);
  });

  it.each(formats)('frees the connection at once when the client of %s vanishes', async (format) => {
    const { get, seen } = await serve(bulky, { exportStall: 600_000 });
    const response = await get(format);
    // The connection that counted the rows of a workbook may still be on its way back.
    await expect.poll(connectionsInUse).toBe(1);
    response.destroy();
    await expect.poll(connectionsInUse, { timeout: 30_000 }).toBe(0);
    expect(seen.errors).toEqual([]);
  });
});
