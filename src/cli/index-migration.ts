import fs from 'node:fs/promises';
import path from 'node:path';
import type { IndexAdvice } from '../engines/indexing.js';

/** Writes the advice as a Knex migration, and returns its path. As `.cjs` it loads in any kind of project. */
export async function writeIndexMigration(advice: readonly IndexAdvice[], folder: string): Promise<string> {
  const stamp = new Date().toISOString().replaceAll(/\D/g, '').slice(0, 14);
  const file = path.join(folder, `${stamp}_appsearch_indexes.cjs`);
  const body = (items: readonly IndexAdvice[], direction: 'up' | 'down'): string =>
    items
      .filter((item) => item[direction].length > 0)
      .map((item) => [`  // ${item.title.replaceAll(/\s/g, ' ')}`, ...item[direction].map(callOf)].join('\n'))
      .join('\n\n');
  const source = `// Written by "appsearch indexes". An index that is built without blocking writes cannot be in a transaction.
exports.config = { transaction: false };

exports.up = onOneConnection(async (run) => {
${body(advice, 'up')}
});

exports.down = onOneConnection(async (run) => {
${body(advice.toReversed(), 'down')}
});

// A statement may rely on a setting that an earlier one has made.
function onOneConnection(work) {
  return async (knex) => {
    const connection = await knex.client.acquireConnection();
    try {
      await work((statement) => knex.raw(statement).connection(connection));
    } finally {
      await knex.client.releaseConnection(connection);
    }
  };
}
`;
  await fs.mkdir(folder, { recursive: true });
  await fs.writeFile(file, source, { flag: 'wx' });
  return file;
}

function callOf(statement: string): string {
  return `  await run(\`${statement.replaceAll(/[\\`]|\$(?=\{)/g, '\\$&')}\`);`;
}
