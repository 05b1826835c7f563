import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ConfigurationError } from '../../../schema/errors.js';
import { temporaryFolder } from '../../temporary-folder.js';
import { accountFor, handOver } from './account.js';
import { installedFolder, prepareBinaries, releaseBinaries } from './binaries.js';
import { createCluster } from './cluster.js';
import { isGone, ownerOf, releaseLock, takeLock } from './lock.js';
import { type Manifest, readManifest, urlOf, writeManifest } from './manifest.js';
import { runningUrl, type ServerOptions, startPostmaster } from './postmaster.js';

export interface EmbeddedDatabase {
  readonly url: string;
  /** Stops the server, unless it was running already: then it is left to the process that started it. */
  close(): Promise<void>;
}

/** A lock this old with no server behind it names a process id that has gone to another program. */
const LONGEST_START_MS = 60_000;

const dataIn = (folder: string): string => path.join(folder, 'postgres');

/** Starts the PostgreSQL kept in `location`, creating it on first use, or joins it where it is running. */
export async function openEmbedded(location: string, options: ServerOptions = {}): Promise<EmbeddedDatabase> {
  const folder = path.resolve(location);
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  while (!takeLock(folder)) {
    const owner = ownerOf(folder);
    if (!owner) continue;
    const gone = isGone(folder, owner);
    const manifest = readManifest(folder);
    const url = !gone && manifest && (await runningUrl(dataIn(folder), manifest));
    if (url) return { url, close: async () => undefined };
    const abandoned = gone || Date.now() - owner.since > LONGEST_START_MS;
    if (abandoned && ownerOf(folder)?.since === owner.since) releaseLock(folder);
    else await sleep(50);
  }
  try {
    return await start(folder, options);
  } catch (error) {
    releaseLock(folder);
    throw error;
  }
}

// Nothing has to survive a crash.
const throwawaySettings = {
  fsync: 'off',
  synchronous_commit: 'off',
  full_page_writes: 'off',
  wal_level: 'minimal',
  max_wal_senders: 0,
};

/** Starts an empty PostgreSQL in a temporary folder, which is removed however this process ends. */
export async function openThrowaway(): Promise<EmbeddedDatabase> {
  const outer = temporaryFolder(path.join(dataIn('database'), 'postmaster.pid'));
  try {
    // Root runs the server as another user, who may need a copy of the programs in here. The data stays private.
    fs.chmodSync(outer.path, 0o711);
    const folder = path.join(outer.path, 'database');
    fs.mkdirSync(folder, { mode: 0o700 });
    const { url, close } = await start(folder, { settings: throwawaySettings }, outer.path);
    return { url, close: () => close().finally(outer.remove) };
  } catch (error) {
    await outer.remove();
    throw error;
  }
}

async function start(folder: string, options: ServerOptions, binariesNear?: string): Promise<EmbeddedDatabase> {
  const data = dataIn(folder);
  const account = accountFor(data);
  const binaries = prepareBinaries(account, installedFolder(), binariesNear);
  try {
    const isNew = !fs.existsSync(data);
    const manifest = isNew ? writeManifest(folder, binaries.major) : existingManifest(folder, binaries.major);
    const cluster = { data, account, binaries, manifest };
    if (isNew) {
      fs.writeFileSync(path.join(folder, '.gitignore'), '*\n');
      await createCluster(cluster, options.settings?.fsync !== 'off');
    }
    handOver(data, account);
    const server = await startPostmaster(cluster, options);
    let closing: Promise<void> | undefined;
    const close = async (): Promise<void> => {
      await server.stop();
      releaseBinaries(binaries);
      releaseLock(folder);
    };
    return { url: urlOf(manifest, server.port), close: () => (closing ??= close()) };
  } catch (error) {
    releaseBinaries(binaries);
    throw error;
  }
}

function existingManifest(folder: string, major: number): Manifest {
  const manifest = readManifest(folder);
  if (!manifest) {
    throw new ConfigurationError(
      `${folder} lacks its database.json. Restore it, or move the folder away to start afresh.`,
    );
  }
  if (manifest.postgres !== major) {
    throw new ConfigurationError(
      `${folder} holds data of PostgreSQL ${manifest.postgres}, and version ${major} is installed. Run "appsearch dumpdata" with the release that wrote it, or move the folder away to start afresh.`,
    );
  }
  return manifest;
}
