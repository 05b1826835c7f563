import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeConfigurations } from '../../src/engines/sphinx/configuration.js';
import type { SearchOptions } from '../../src/index.js';
import { indexedModels } from '../../src/registry/indexed-models.js';
import { fillIndex } from '../../src/results/keyword-index/indexing.js';
import { openService } from '../../src/service/service.js';
import { atEndOfFile } from './cleanup.js';
import { createFolder } from './folders.js';
import { freePort } from './ports.js';
import { findProgram } from './programs.js';

export const searchd = findProgram('searchd');

export async function freeSphinxUrl(): Promise<string> {
  return `sphinx://127.0.0.1:${await freePort()}?agentPort=${await freePort()}`;
}

/** Runs `searchd` until the test file ends, or until the function that it returns is called. */
export async function startSearchd(configuration: string): Promise<() => Promise<void>> {
  const child = spawn(searchd ?? '', ['--config', configuration, '--nodetach']);
  const closed = once(child, 'close');
  const stop = async (): Promise<void> => {
    child.kill('SIGKILL');
    await closed;
  };
  atEndOfFile(stop);
  let output = '';
  await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => {
      output += text;
      if (output.includes('accepting connections')) resolve(undefined);
    });
    closed.then(() => reject(new Error(`searchd stopped: ${output}`)));
  });
  return stop;
}

/** So many servers that share the filled indexes of the registry. */
export async function startSphinx(
  options: SearchOptions,
  servers = 1,
): Promise<{ keywordEngine: string[]; stops: (() => Promise<void>)[] }> {
  const keywordEngine = await Promise.all(Array.from({ length: servers }, freeSphinxUrl));
  const service = await openService({ ...options, keywordEngine });
  const models = indexedModels(service.models);
  const indexes = models.flatMap(({ keywordIndex }) => keywordIndex ?? []);
  const stops = await Promise.all(
    (await writeConfigurations(keywordEngine, indexes, createFolder())).map(startSearchd),
  );
  for (const { key } of models) await fillIndex(service, key);
  return { keywordEngine, stops };
}
