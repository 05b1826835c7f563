import type { Knex } from 'knex';
import { ConfigurationError } from '../../schema/errors.js';

/** pg's settings for a URL. pg reads the URL itself, but for Prisma's `?schema=`. */
export function connectionSettings(url: string): Knex.PgConnectionConfig {
  return { connectionString: withSearchPath(url), application_name: 'appsearch', connectionTimeoutMillis: 10_000 };
}

/**
 * The search path is a start-up option and no `SET`, which behind PgBouncer would reach other clients instead.
 * PgBouncer refuses that option, so it is left out for `public`, which is on the default path anyway.
 */
function withSearchPath(url: string): string {
  const [address, query] = url.split(/\?(.*)/s);
  const parameters = new URLSearchParams(query);
  const schema = parameters.get('schema');
  if (!schema || schema === 'public') return url;
  const quoted = `"${schema.replaceAll('"', '""')}"`.replaceAll(/[\s\\]/g, '\\$&');
  parameters.set('options', `${parameters.get('options') ?? ''} -c search_path=${quoted}`.trim());
  return `${address}?${parameters}`;
}

const untrusted = /^(DEPTH_ZERO_SELF_SIGNED_CERT|SELF_SIGNED_CERT_IN_CHAIN|UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)\w+)$/;

/**
 * Adds what to change, where a URL that works in psql fails here. pg takes `sslmode=prefer` and `require` for
 * `verify-full`. Following psql instead would stop verifying servers that are verified today.
 */
export function explainConnectionFailure(error: unknown): unknown {
  const { code = '', message = '' } = Object(error);
  const advice = adviceOn(String(code), String(message));
  return advice ? new ConfigurationError(`${message.replace(/;.*|\.$/s, '')}. ${advice}`, { cause: error }) : error;
}

function adviceOn(code: string, message: string): string | undefined {
  if (message.includes('does not support SSL')) {
    return 'Unlike psql, appsearch never falls back to plain text. To connect without TLS, put sslmode=disable in the URL.';
  }
  if (untrusted.test(code)) {
    return "Unlike psql, appsearch verifies the server under every sslmode. Put sslrootcert=FILE in the URL, with the certificate of the server's authority, or sslmode=no-verify to encrypt without verifying.";
  }
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return 'Use the host name that the certificate has, or put uselibpqcompat=true&sslmode=verify-ca in the URL beside sslrootcert.';
  }
  if (/unsupported startup parameter.*(options|search_path)/.test(message)) {
    return 'PgBouncer cannot pass a schema on. Take schema= out of the URL, and run: ALTER ROLE name SET search_path = schema;';
  }
  return undefined;
}
