import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { freePort } from '../src/engines/postgres/embedded/postmaster.js';
import { terms } from './full-text.js';
import { appsearch, inProject, type Server, serveAppsearch, using } from './processes.js';
import { digits, type Figure, printTable, progress } from './report.js';
import { geometricMean, race, send, timed } from './timing.js';

/** Ranked keywords through the API, on Sphinx and on the stored vector. `url` is that of `storiesDatabase`. */
export async function sphinx(url: string): Promise<Figure[]> {
  progress('ranked keywords on Sphinx');
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'appsearch-sphinx-'));
  const flags = [
    '--search',
    inProject('bench/indexed-stories'),
    '--keyword-engine',
    `sphinx://127.0.0.1:${await freePort()}`,
  ];
  await appsearch(url, 'sphinx', 'config', folder, ...flags);
  const searchd = spawn('searchd', ['--config', path.join(folder, 'sphinx.conf'), '--nodetach']);
  const closed = once(searchd, 'close').catch(() => {});
  try {
    const started = new Promise((resolve) =>
      searchd.stdout.on('data', (text) => /accepting/.test(text) && resolve(true)),
    );
    if (!(await Promise.race([started, closed.then(() => false)])))
      return [{ name: 'Sphinx', measured: 'searchd is missing or did not start' }];
    const filling = await timed(() => appsearch(url, 'sphinx', 'fill', ...flags));
    const figure = await using(serveAppsearch(url, ...flags), (indexed) =>
      using(serveAppsearch(url, '--search', inProject('bench/stories'), '--timeout', '600'), (stored) =>
        measure(indexed, stored),
      ),
    );
    return [figure, { name: 'Filling the Sphinx index', measured: `${digits(filling / 1000)} s` }];
  } finally {
    searchd.kill('SIGKILL');
    await closed;
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

async function measure(indexed: Server, stored: Server): Promise<Figure> {
  const ask = ({ url }: Server, q: string, count = 'none'): Promise<string> =>
    send(`${url}/api/search`, { model: 'stories', q, count });
  const table: [string, number, number, number, number][] = [];
  for (const [name, q] of Object.entries(terms)) {
    // The two rank by different formulas, so it is the number of matches that must agree, up to Sphinx's cap.
    const [found, wanted] = [JSON.parse(await ask(indexed, q, 'exact')), JSON.parse(await ask(stored, q, 'exact'))];
    if (found.warnings ? found.count >= wanted.count : found.count !== wanted.count)
      throw new Error(`"${q}": Sphinx finds ${found.count} records and PostgreSQL ${wanted.count}`);
    const [onSphinx = 0, onVector = 0] = await race([() => ask(indexed, q), () => ask(stored, q)]);
    table.push([name, wanted.count, onSphinx, onVector, onSphinx / onVector]);
  }
  printTable(
    'Ranked keywords, in milliseconds',
    ['Search', 'Matches', 'Sphinx', 'Stored vector', 'Sphinx ÷ vector'],
    table,
  );
  return {
    name: 'Ranked keywords, Sphinx ÷ stored vector',
    measured: digits(geometricMean(table.map((row) => row[4]))),
  };
}
