import fs from 'node:fs';
import type { Knex } from 'knex';
import { explainConnectionFailure } from '../engines/postgres/connection.js';
import { ConfigurationError } from '../schema/errors.js';
import { describeFailure, withoutPasswords } from './failure.js';
import type { SharedOptions } from './options.js';

const EMBEDDED_FOLDER = '.appsearch';

interface Source {
  readonly url: string;
  /** Safe to print. */
  readonly label: string;
  close?(): Promise<void>;
}

/** Opens the command's database for the length of `work`. A command that `writes` first says where to. */
export async function withDatabase<T>(
  options: SharedOptions & { readonly writes?: boolean },
  work: (db: Knex, source: { readonly url: string; readonly label: string }) => Promise<T>,
): Promise<T> {
  const { connect } = await import('../engines/index.js');
  const source = await chooseSource(options);
  let db: Knex | undefined;
  try {
    db = connect(source.url);
    await db.raw('select 1').catch((cause: unknown) => {
      const reason = describeFailure(db?.client.driverName === 'pg' ? explainConnectionFailure(cause) : cause);
      throw new ConfigurationError(`Cannot connect to ${source.label}: ${reason}`, { cause });
    });
    if (options.writes) console.error(`Writing to ${source.label}`);
    return await work(db, source);
  } finally {
    await db?.destroy();
    await source.close?.();
  }
}

/** A replica that is down is no reason not to start: searches pass over it until it answers. */
export async function withReplicas<T>(urls: readonly string[], work: (replicas: Knex[]) => Promise<T>): Promise<T> {
  const { connect } = await import('../engines/index.js');
  const replicas = urls.map((url) => connect(sourceAt(url, '--replica').url));
  try {
    return await work(replicas);
  } finally {
    await Promise.all(replicas.map((replica) => replica.destroy()));
  }
}

async function chooseSource({ databaseUrl }: SharedOptions): Promise<Source> {
  // An empty flag is most likely an unset shell variable, and must not lead to some other database.
  if (databaseUrl !== undefined) return sourceAt(databaseUrl.trim(), '--database-url');
  const configured = process.env.DATABASE_URL?.trim();
  if (configured) return sourceAt(configured, 'DATABASE_URL');
  if (!fs.existsSync(EMBEDDED_FOLDER)) {
    console.error(`Neither --database-url nor DATABASE_URL is set. Creating an empty database in ${EMBEDDED_FOLDER}`);
  }
  const { openEmbedded } = await import('../engines/postgres/embedded/index.js');
  return { ...(await openEmbedded(EMBEDDED_FOLDER)), label: `the embedded database in ${EMBEDDED_FOLDER}` };
}

function sourceAt(url: string, origin: string): Source {
  // A URL for a Unix socket has a user and no host.
  if (!/^[a-z][\w+]*:\/\//i.test(url) || !URL.canParse(url.replace('@/', '@localhost/'))) {
    throw new ConfigurationError(
      `${origin} is not a URL such as postgres://user:password@host:5432/database. In a password, write / as %2F, # as %23 and ? as %3F.`,
    );
  }
  return { url, label: `${withoutPasswords(url.replaceAll(' ', '%20'))} (from ${origin})` };
}
