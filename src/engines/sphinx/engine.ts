import type { KeywordIndex } from '../../registry/model.js';
import { ConfigurationError, searchError } from '../../schema/errors.js';
import { matchEnd, matchStart } from '../../sql/lexicon.js';
import { failure } from '../failures.js';
import type { IndexedRecord, KeywordEngine } from '../keyword-engine.js';
import { attributeOf, idOf, keyOf, literalOf, nameOf, partOf, putAt, quote } from './encoding.js';
import { phrasesOf, selectHits } from './select.js';
import { ask, isRefusal, loadDriver, type Rows, type Server, serversAt } from './server.js';

const writeTimeout = 120_000;
/** In characters. The configuration allows packets of 128 MB. */
const longestStatement = 4_000_000;
const keysPerBatch = 1000;

/** Each server holds a part of the records, and can search those of all. */
export async function openSphinx(urls: string | readonly string[], timeout: number): Promise<KeywordEngine> {
  const servers = serversAt(urls);
  await loadDriver();

  const read = async (statements: readonly string[]): Promise<Rows[]> => {
    let cause: unknown;
    for (const server of servers) {
      try {
        return await ask(server, statements, timeout);
      } catch (error) {
        if ((error as { code?: unknown }).code === 'PROTOCOL_SEQUENCE_TIMEOUT') throw failure('timeout', error);
        cause = error;
      }
    }
    const state = isRefusal(cause) ? 'could not run this search' : 'is not available at the moment';
    throw searchError(
      'unavailable',
      [],
      `The keyword index ${state}. Try again shortly, or search without keywords.`,
      cause,
    );
  };

  /** Sends each item to the server that its key belongs to. */
  const write = async <T>(items: readonly T[], key: (item: T) => string, statementsOf: (shard: T[]) => string[]) => {
    const writes = servers.map(async (server, place) => {
      const shard = items.filter((item) => idOf(key(item)) % BigInt(servers.length) === BigInt(place));
      if (shard.length > 0) await administer(server, statementsOf(shard));
    });
    await Promise.all(writes);
  };

  return {
    async find(index, lookup) {
      const [rows = [], meta = []] = await read([selectHits(index, lookup, timeout), 'SHOW META']);
      const stated = (name: string): unknown => meta.find((row) => row.Variable_name === name)?.Value;
      return {
        hits: rows.map(({ id, appsearch_weight: weight, appsearch_size: size }) => ({
          key: keyOf(id),
          weight: Number(weight),
          ...(size !== undefined && { groupSize: Number(size) }),
        })),
        total: Number(stated('total_found')),
        partial: stated('warning') !== undefined,
      };
    },

    async excerpts(index, texts, keywords) {
      if (texts.length === 0) return [];
      const options = `1 AS query_mode, 10 AS around, '…' AS chunk_separator, '${matchStart}' AS before_match, '${matchEnd}' AS after_match`;
      const [part, words] = [partOf(index, servers.length), phrasesOf(keywords.filter(({ excluded }) => !excluded))];
      const list = texts.map((text) => quote(text.normalize('NFC'))).join(', ');
      const [rows = []] = await read([`CALL SNIPPETS((${list}), '${part}', ${quote(words)}, ${options})`]);
      return rows.map(({ snippet }) => String(snippet));
    },

    put: (index, records) =>
      write(
        records,
        ({ key }) => key,
        (shard) => replaceStatements(index, partOf(index, servers.length), shard),
      ),

    remove: (index, keys) =>
      write(keys, String, (shard) => [
        `DELETE FROM ${partOf(index, servers.length)} WHERE id IN (${shard.map(idOf).join(', ')})`,
      ]),

    async *keysPutBefore(index, time) {
      const select = `SELECT id FROM ${partOf(index, servers.length)} WHERE ${putAt} < ${time.getTime()}`;
      for (const server of servers) {
        for (let last: string | number | undefined = 0; last !== undefined; ) {
          const [rows = []] = await administer(server, [
            `${select} AND id > ${last} ORDER BY id ASC LIMIT ${keysPerBatch}`,
          ]);
          if (rows.length > 0) yield rows.map(({ id }) => keyOf(id));
          last = rows[keysPerBatch - 1]?.id;
        }
      }
    },
  };
}

/** A developer reads these errors, so they name the server and its reason. */
async function administer(server: Server, statements: readonly string[]): Promise<Rows[]> {
  try {
    return await ask(server, statements, writeTimeout);
  } catch (cause) {
    const where = `Sphinx at ${server.host}:${server.port}`;
    if (!isRefusal(cause)) throw searchError('unavailable', [], `${where} does not answer. Is searchd running?`, cause);
    const advice = 'Run "appsearch sphinx config" again, and restart searchd.';
    throw new ConfigurationError(`${where} says: ${cause.message.trim()}. ${advice}`, { cause });
  }
}

function replaceStatements(index: KeywordIndex, part: string, records: readonly IndexedRecord[]): string[] {
  const columns = [...index.fields.map(({ field }) => nameOf(field.key)), ...index.attributes.map(attributeOf)];
  const start = `REPLACE INTO ${part} (id, ${putAt}, ${columns.join(', ')}) VALUES `;
  const statements: string[] = [];
  for (const { key, texts, values } of records) {
    const literals = [
      ...texts.map((text) => quote((text ?? '').normalize('NFC'))),
      ...index.attributes.map((field, place) => literalOf(field, values[place] ?? null)),
    ];
    const row = `(${idOf(key)}, ${Date.now()}, ${literals.join(', ')})`;
    const open = statements.at(-1);
    if (open !== undefined && open.length + row.length < longestStatement)
      statements[statements.length - 1] += `, ${row}`;
    else statements.push(start + row);
  }
  return statements;
}
