#!/usr/bin/env node
import { loadEnvFile } from './env-file.js';
import { reportFailure } from './failure.js';
import { stopWithNpm } from './npm-parent.js';
import { createProgram } from './program.js';

// A reader such as `head` may close the pipe once it has seen enough.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') reportFailure(error);
  process.exit();
});
process.on('uncaughtException', (error) => {
  reportFailure(error);
  process.exit();
});

try {
  stopWithNpm();
  loadEnvFile('.env', process.env);
  await createProgram().parseAsync();
} catch (error) {
  reportFailure(error);
}
// A search module may have opened a pool or a timer of its own, which would keep a finished command alive.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
