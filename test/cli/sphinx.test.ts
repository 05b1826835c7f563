import path from 'node:path';
import { expect, it } from 'vitest';
import { openSearch } from '../../src/index.js';
import { runCli } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { createFolder } from '../support/folders.js';
import { registryOf } from '../support/library.js';
import { freeSphinxUrl, searchd, startSearchd } from '../support/sphinx.js';

const { db, url } = await createDatabase(`
  CREATE TABLE notes AS SELECT n AS id, 'Häuser n' || n AS body FROM generate_series(1, 4500) n;
  ALTER TABLE notes ADD PRIMARY KEY (id)`);
const notes = { ignoreAccents: true, keywordIndex: { fields: ['body'], language: 'german' } };
const keywordEngine = await freeSphinxUrl();
const cwd = createFolder({
  'models/search.mjs': `import { search } from 'appsearch'; search.register('notes', ${JSON.stringify(notes)});`,
  'taken/sphinx.conf': 'index mine {}',
});
const env = { DATABASE_URL: url, APPSEARCH_KEYWORD_ENGINE: keywordEngine };
const sphinx = (...args: string[]) => runCli(['sphinx', ...args, '--search', 'models'], { cwd, env });

it.skipIf(!searchd)(
  'writes a configuration that searchd takes, then fills and refreshes the index',
  async () => {
    expect(await sphinx('config', 'my #1 index')).toMatchObject({ code: 0 });
    expect(await sphinx('fill')).toMatchObject({ code: 1, stderr: expect.stringContaining('Is searchd running?') });
    await startSearchd(path.join(cwd, 'my #1 index/sphinx.conf'));
    expect(await sphinx('fill')).toMatchObject({ code: 0, stdout: 'notes: 4500 indexed, 0 removed\n' });
    await db('notes').where('id', '<=', 2500).delete();
    expect(await sphinx('fill', 'notes')).toMatchObject({ code: 0, stdout: 'notes: 2000 indexed, 2500 removed\n' });

    const shell = await runCli(['search', 'notes', '-q', 'haus', '--search', 'models'], { cwd, env });
    expect(shell).toMatchObject({ code: 0, stderr: expect.stringContaining('Only the first 1000') });

    const searches = await openSearch({ db, registry: registryOf({ notes }), keywordEngine });
    expect((await searches.queryIndex({ model: 'notes', q: 'haus' })).count).toBe(2000);
  },
  120_000,
);

it('keeps a configuration that it did not write', async () => {
  expect(await sphinx('config', 'taken')).toMatchObject({ code: 1, stderr: expect.stringContaining('so it is kept') });
});

it('names the nearest model', async () => {
  expect(await sphinx('fill', 'note')).toMatchObject({ code: 1, stderr: expect.stringContaining('mean "notes"') });
});
