import path from 'node:path';
import { expect, it } from 'vitest';
import { loadEnvFile } from '../../src/cli/env-file.js';
import { createFolder } from '../support/folders.js';

const url = 'postgres://zoë@localhost/cars';
const line = `DATABASE_URL=${url}\r\n`;

function read(content: string | Uint8Array, env: NodeJS.ProcessEnv = {}) {
  loadEnvFile(path.join(createFolder({ '.env': content }), '.env'), env);
  return env;
}

it.each([
  ['a byte-order mark', `\uFEFF${line}`],
  ['UTF-16', Buffer.from(`\uFEFF${line}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\uFEFF${line}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', Buffer.from(line, 'utf16le')],
  ['a comment in a code page', Buffer.concat([Buffer.from('# café\r', 'latin1'), Buffer.from(line)])],
  ['export, spaces, quotes and a comment', `  export DATABASE_URL = "${url}"  # ours`],
  ['an old line commented out, and an empty setting', `# DATABASE_URL=postgres://old\n${line}PORT=`],
])('reads a file with %s', (_, content) => {
  expect(read(content)).toEqual({ DATABASE_URL: url });
});

it('leaves what the environment already says', () => {
  expect(read(`${line}PORT=1`, { DATABASE_URL: 'mine' })).toEqual({ DATABASE_URL: 'mine', PORT: '1' });
});

it.each([
  [`\nset DATABASE_URL=${url}`, 'line 2: write this setting as DATABASE_URL=value.'],
  [`$env:DATABASE_URL="${url}"`, 'line 1: write this setting as DATABASE_URL=value.'],
  [`database_url=${url}`, 'line 1: write this setting as DATABASE_URL=value.'],
  [`DATABASE_URL=“${url}”`, 'curly quotes'],
  ['APPSEARCH_PASSWORD=a#long-one', 'would start a comment'],
  [Buffer.from(line, 'latin1'), 'not valid UTF-8'],
])('stops rather than miss or misread %s', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

it('takes an empty variable of its own for an unset one', () => {
  expect(read('', { PORT: '', APPSEARCH_HOST: '', OTHER: '' })).toEqual({ OTHER: '' });
});

it('passes over a folder named .env', () => {
  const env = {};
  loadEnvFile(path.join(createFolder({ '.env/pyvenv.cfg': line }), '.env'), env);
  expect(env).toEqual({});
});
