import fs from 'node:fs';
import { isIP } from 'node:net';
import type { ConnectionOptions, SslOptions } from 'mysql2';
import { ConfigurationError } from '../../schema/errors.js';

// mysql2 reads the rest of a URL itself, but drops every spelling of TLS other than its own `?ssl={"ca":…}`.

const tlsModes = ['DISABLED', 'PREFERRED', 'REQUIRED', 'VERIFY_CA', 'VERIFY_IDENTITY'] as const;
type TlsMode = (typeof tlsModes)[number];

/** By parameter, in lower case and without dashes or underscores, the mode that each of its values asks for. */
const modeParameters: Readonly<Record<string, Readonly<Record<string, TlsMode>>>> = {
  // The `mysql` client's values, and PostgreSQL's.
  sslmode: {
    ...Object.fromEntries(tlsModes.map((mode) => [plainName(mode), mode])),
    disable: 'DISABLED',
    prefer: 'PREFERRED',
    require: 'REQUIRED',
    verifyfull: 'VERIFY_IDENTITY',
  },
  ssl: { false: 'DISABLED', 0: 'DISABLED', true: 'VERIFY_IDENTITY', 1: 'VERIFY_IDENTITY' },
  // Prisma's, Go's and JDBC's.
  sslaccept: { acceptinvalidcerts: 'REQUIRED', strict: 'VERIFY_IDENTITY' },
  tls: { false: 'DISABLED', preferred: 'PREFERRED', skipverify: 'REQUIRED', true: 'VERIFY_IDENTITY' },
  usessl: { false: 'DISABLED', true: 'REQUIRED' },
};
const fileParameters = ['sslca', 'sslcert', 'sslkey'];
/** Prisma's settings for its own pool, about which mysql2 would print a warning. */
const foreignParameters = ['connection_limit', 'pool_timeout', 'connect_timeout', 'socket_timeout'];

export interface ConnectionSettings {
  readonly options: ConnectionOptions;
  /** Set where the URL lets a connection go without TLS if the server cannot have it. */
  readonly tlsIsOptional: boolean;
}

/** mysql2's options for a URL. Without an `ssl-mode` it uses TLS where the server offers it, as `mysql` does. */
export function readConnectionUrl(text: string): ConnectionSettings {
  const url = new URL(text.replace(/^\w+/, 'mysql'));
  const tls = tlsParametersOf([...url.searchParams]);
  for (const name of [...tls.map(([name]) => name), ...foreignParameters]) url.searchParams.delete(name);
  const socketPath = url.searchParams.get('socket') ?? url.searchParams.get('socketPath') ?? undefined;
  url.searchParams.delete('socket');
  const options = { uri: url.href, socketPath, connectTimeout: 10_000 };

  // mysql2's own `ssl`: a JSON object or the name of a profile.
  if (url.searchParams.has('ssl')) {
    if (tls.length > 0) throw new ConfigurationError(`The database URL has both ssl and ${tls[0]?.[0]}. Keep one.`);
    return { options, tlsIsOptional: false };
  }
  const files = readFiles(tls);
  const mode = modeOf(tls, files) ?? (socketPath ? 'DISABLED' : 'PREFERRED');
  const host = url.hostname.replaceAll(/[[\]]/g, '');
  // mysql2 would compare the certificate with the name `localhost`.
  if (mode === 'VERIFY_IDENTITY' && isIP(host)) {
    throw new ConfigurationError(
      `The server's identity cannot be verified by its address. Put its name in place of ${host} in the database URL, or use ssl-mode=VERIFY_CA.`,
    );
  }
  const ssl = { ...files, rejectUnauthorized: mode.startsWith('VERIFY'), verifyIdentity: mode === 'VERIFY_IDENTITY' };
  // Without TLS, `caching_sha2_password` needs the server's key, which only on this machine nobody can have swapped.
  const allowPublicKeyRetrieval = isLoopback(host) && !url.searchParams.has('allowPublicKeyRetrieval');
  return {
    options: { ...options, ...(mode !== 'DISABLED' && { ssl }), allowPublicKeyRetrieval },
    tlsIsOptional: mode === 'PREFERRED',
  };
}

/** Refuses the settings of a host's own Knex instance if they ask for TLS in words that mysql2 ignores. */
export function checkTlsIsHonoured(settings: ConnectionOptions): void {
  const own = Object.entries(settings).map(([name, value]): Parameter => [name, String(value)]);
  const all = [...own, ...(settings.uri ? new URL(settings.uri).searchParams : [])];
  if (all.some(([name, value]) => name === 'ssl' && !/^(false|undefined|null|0|)$/.test(value))) return;
  const asking = tlsParametersOf(all).find(([name, value]) => {
    return name !== 'ssl' && !['DISABLED', 'PREFERRED'].includes(modeIn(name, value) ?? '');
  });
  if (!asking) return;
  throw new ConfigurationError(
    `mysql2 ignores ${asking[0]}, and would connect without TLS. Give appsearch the URL itself as "db", or set "ssl" in Knex's connection.`,
  );
}

type Parameter = readonly [name: string, value: string];

function tlsParametersOf(parameters: readonly Parameter[]): Parameter[] {
  return parameters.filter(([name, value]) => (name === 'ssl' ? modeIn(name, value) : /ssl|tls/i.test(name)));
}

function modeIn(name: string, value: string): TlsMode | undefined {
  const modes = Object.entries(modeParameters[plainName(name)] ?? {});
  return modes.find(([spelling]) => spelling === plainName(value))?.[1];
}

/** The strictest of what the parameters ask for. An authority's certificate is given in order to be checked. */
function modeOf(parameters: readonly Parameter[], files: SslOptions): TlsMode | undefined {
  const asked = parameters
    .filter(([name]) => !fileParameters.includes(plainName(name)))
    .map(([name, value]) => {
      const mode = modeIn(name, value);
      if (mode) return mode;
      const known = `ssl-mode (${tlsModes.join(', ')}), ssl-ca, ssl-cert and ssl-key`;
      const given = /pass/i.test(name) ? name : `${name}=${value}`;
      throw new ConfigurationError(`appsearch cannot honour ${given} in the database URL. It knows ${known}.`);
    });
  if (asked.length === 0 && files.ca) return 'VERIFY_CA';
  if (asked.length === 0 && files.key) return 'REQUIRED';
  return tlsModes.findLast((mode) => asked.includes(mode));
}

function readFiles(parameters: readonly Parameter[]): Pick<SslOptions, 'ca' | 'cert' | 'key'> {
  const [ca, cert, key] = fileParameters.map((wanted) => {
    const [name, file] = parameters.find(([name]) => plainName(name) === wanted) ?? [];
    try {
      return file === undefined ? undefined : fs.readFileSync(file, 'utf8');
    } catch (cause) {
      throw new ConfigurationError(`Cannot read ${file}, the ${name} of the database URL.`, { cause });
    }
  });
  // In Prisma's URLs, `sslcert` without a key is the authority's certificate.
  return key ? { ca, cert, key } : { ca: ca ?? cert };
}

function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'));
}

function plainName(name: string): string {
  return name.toLowerCase().replaceAll(/[-_]/g, '');
}
