import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { ConfigurationError } from '../../../schema/errors.js';

const FORMAT = 1;

/** `database.json`: what a later release needs to know to open the folder. */
export interface Manifest {
  readonly format: number;
  /** The major version of PostgreSQL that wrote the files. */
  readonly postgres: number;
  readonly user: string;
  readonly database: string;
  readonly password: string;
}

const fileIn = (folder: string): string => path.join(folder, 'database.json');

export function readManifest(folder: string): Manifest | undefined {
  const file = fileIn(folder);
  if (!fs.existsSync(file)) return undefined;
  const text = fs.readFileSync(file, 'utf8');
  let manifest: Partial<Manifest> | null;
  try {
    manifest = JSON.parse(text);
  } catch {
    manifest = null;
  }
  if (Number(manifest?.format) > FORMAT) {
    throw new ConfigurationError(`${folder} was written by a later release of appsearch. Upgrade to open it.`);
  }
  if (manifest?.format !== FORMAT || !manifest.password) {
    throw new ConfigurationError(`${file} is damaged. Restore it, or move ${folder} away to start afresh.`);
  }
  return manifest as Manifest;
}

export function writeManifest(folder: string, postgres: number): Manifest {
  const password = randomBytes(24).toString('hex');
  const manifest = { format: FORMAT, postgres, user: 'appsearch', database: 'appsearch', password };
  const draft = `${fileIn(folder)}.new`;
  fs.writeFileSync(draft, `${JSON.stringify(manifest, null, 2)}\n`, { mode: 0o600, flush: true });
  fs.renameSync(draft, fileIn(folder));
  return manifest;
}

export function urlOf({ user, password, database }: Manifest, port: number): string {
  return `postgres://${user}:${password}@127.0.0.1:${port}/${database}`;
}
