import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { isAlive } from '../../src/engines/postgres/embedded/lock.js';
import { createFolder } from '../support/folders.js';
import { built } from '../support/node.js';

it('stops, with its database, when the npm that started it is told to stop', async () => {
  const cwd = createFolder({ 'package.json': '{"scripts":{"start":"node dist/cli/main.js serve --port 0"}}' });
  fs.symlinkSync(fileURLToPath(built('')), path.join(cwd, 'dist'));
  const npm = spawn('npm', ['start', '--silent'], { cwd, env: { PATH: process.env.PATH, HOME: cwd } });
  await once(npm.stdout, 'data');
  const pids = ['owner.pid', 'postgres/postmaster.pid'].map((file) =>
    Number.parseInt(fs.readFileSync(path.join(cwd, '.appsearch', file), 'utf8'), 10),
  );
  onTestFinished(() => void (isAlive(pids[0]!) && process.kill(pids[0]!)));
  npm.kill('SIGTERM');
  await expect.poll(() => pids.filter(isAlive)).toEqual([]);
});
