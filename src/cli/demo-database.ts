import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Knex } from 'knex';
import { sampleRecords } from '../demo/sample/records.js';
import { engineFor } from '../engines/index.js';
import { loadFixtures } from '../fixtures/load.js';
import { ConfigurationError } from '../schema/errors.js';

const MIGRATIONS_TABLE = 'appsearch_demo_migrations';
const OWN_TABLE = /^(appsearch_\w+|companies|groups|users|user_groups|makes|models|cars|car_owners|comments)$/;

const inPackage = (name: string): string => fileURLToPath(new URL(`../../${name}`, import.meta.url));

/** Creates the demo's tables and fills them, unless an earlier run has. */
export async function prepareDemoDatabase(db: Knex): Promise<void> {
  await refuseOtherTables(db);
  await db.migrate.latest({ directory: inPackage('migrations/demo'), tableName: MIGRATIONS_TABLE });
  if (!(await db('makes').first())) await seed(db);
}

async function refuseOtherTables(db: Knex): Promise<void> {
  const { tables } = (await engineFor(db)).catalog;
  const others = [...tables.keys()].filter((key) => !(tables.has(MIGRATIONS_TABLE) && OWN_TABLE.test(key)));
  if (others.length === 0) return;
  const named = `${others.slice(0, 3).join(', ')}${others.length > 3 ? ', …' : ''}`;
  throw new ConfigurationError(
    `This database has tables that the demo did not create (${named}). Give the demo an empty one, or search this one with "appsearch serve".`,
  );
}

/** One load is one transaction, so an interrupted run leaves nothing, and the next starts again. */
async function seed(db: Knex): Promise<void> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'appsearch-seed-'));
  try {
    const sample = path.join(folder, 'sample.json');
    fs.writeFileSync(sample, JSON.stringify(sampleRecords()));
    const seeds = ['groups', 'companies', 'users'].map((name) => inPackage(`seeds/${name}.json`));
    await loadFixtures(db, [...seeds, sample]);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
