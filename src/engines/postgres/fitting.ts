// What a session needs on a database whose encoding is not UTF-8, or whose extensions lie off the search path.

import type { Client } from 'pg';
import { type Sql, sql, verbatim } from '../../sql/fragment.js';
import type { Protocol } from '../engine.js';
import type { Installation } from './installation.js';
import { literal, name } from './quoting.js';

/** Stands for each character that the database's encoding lacks. No stored text holds that one, and so none this. */
const substitute = '\x1a';

/** PostgreSQL's names for encodings, where `iconv-lite` does not know them. */
const encodingNames: Readonly<Record<string, string>> = {
  EUC_CN: 'gb2312',
  EUC_JIS_2004: 'eucjp',
  KOI8: 'koi8r',
};

/** The protocol for searches on this database. The catalog is read without it, under the search path as it is. */
export async function fitProtocol(protocol: Protocol<Client>, installation: Installation): Promise<Protocol<Client>> {
  const settings = settingsFor(installation);
  const encodable = await encoderFor(installation.encoding);
  return {
    ...protocol,
    begin: (options) =>
      protocol.begin(options).map((statement, index, all) => {
        const isLast = index === all.length - 1;
        return isLast ? settings.reduce((before, setting) => sql`${before}; ${setting}`, statement) : statement;
      }),
    run: encodable ? (db, connection, statement) => protocol.run(db, connection, encodable(statement)) : protocol.run,
  };
}

function settingsFor({ encoding, operatorSchemas }: Installation): Sql[] {
  // Without its own `=` and `<`, citext would compare by case but sort without, and joins and cursors would lose rows.
  const schemas = operatorSchemas.map((schema) => `, ${name(schema).text}`).join('');
  const path = sql`coalesce(nullif(pg_catalog.current_setting('search_path'), ''), '""') || ${literal(schemas)}`;
  return [
    ...(schemas ? [sql`SELECT pg_catalog.set_config('search_path', ${path}, true)`] : []),
    // Such a database stores any bytes, and cuts texts by the byte. The server would refuse to send them as UTF-8.
    ...(encoding === 'SQL_ASCII' ? [verbatim('SET LOCAL client_encoding = SQL_ASCII')] : []),
  ];
}

/** Replaces in a statement what the encoding cannot hold, and the server would refuse. */
async function encoderFor(encoding: string): Promise<((statement: Sql) => Sql) | undefined> {
  if (encoding === 'UTF8' || encoding === 'SQL_ASCII') return undefined;
  const { default: iconv } = await import('iconv-lite');
  const known = encodingNames[encoding] ?? encoding;
  const holds = (character: string): boolean =>
    iconv.encodingExists(known)
      ? character !== '\ufffd' && iconv.decode(iconv.encode(character, known), known) === character
      : /\p{Script=Han}/u.test(character);
  const fit = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(fit);
    return typeof value === 'string'
      ? value.replaceAll(/\P{ASCII}/gu, (one) => (holds(one) ? one : substitute))
      : value;
  };
  return ({ text, bindings }) => ({ text: fit(text) as string, bindings: bindings.map(fit) });
}
