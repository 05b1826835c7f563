import { ConfigurationError } from '../../schema/errors.js';

/** One `searchd` process. */
export interface Server {
  readonly host: string;
  /** Where it speaks SphinxQL. */
  readonly port: number;
  /** Where the other servers of a distributed index reach it. */
  readonly agentPort: number;
}

export type Rows = Record<string, string | number>[];

const usualPort = 9306;
/** Sphinx's usual ports are 9306 and 9312. */
const agentOffset = 6;

export function serversAt(urls: string | readonly string[]): [Server, ...Server[]] {
  const [first = '', ...rest] = [urls].flat();
  return [serverAt(first), ...rest.map(serverAt)];
}

function serverAt(text: string): Server {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const port = Number(url?.port || usualPort);
  const agentPort = Number(url?.searchParams.get('agentPort') ?? port + agentOffset);
  if (url?.protocol !== 'sphinx:' || !url.hostname || !Number.isInteger(agentPort)) {
    throw new ConfigurationError('The URL of a keyword engine must look like sphinx://127.0.0.1:9306.');
  }
  return { host: url.hostname, port, agentPort };
}

export async function loadDriver(): Promise<typeof import('mysql2/promise')> {
  return import('mysql2/promise').catch((cause: unknown) => {
    throw new ConfigurationError('Sphinx needs the package mysql2. To add it, run: npm install mysql2', { cause });
  });
}

/**
 * The rows of each statement. A connection to `searchd` costs no more than a round trip, so each call has its own:
 * there is no pool for the host to close, and none to go stale when a server restarts.
 */
export async function ask({ host, port }: Server, statements: readonly string[], timeout: number): Promise<Rows[]> {
  const { createConnection } = await loadDriver();
  const connection = await createConnection({
    host,
    port,
    connectTimeout: Math.min(timeout, 2000),
    supportBigNumbers: true,
    bigNumberStrings: true,
  });
  // A lost connection also rejects the statement that is running.
  connection.on('error', () => {});
  try {
    const results: Rows[] = [];
    for (const sql of statements) results.push((await connection.query({ sql, timeout }))[0] as Rows);
    return results;
  } finally {
    connection.destroy();
  }
}

/** Whether the server answered, and refused the statement. */
export function isRefusal(error: unknown): error is Error {
  return error instanceof Error && 'sqlMessage' in error && !('fatal' in error && error.fatal);
}
