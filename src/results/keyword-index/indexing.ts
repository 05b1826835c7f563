import type { KeywordEngine } from '../../engines/keyword-engine.js';
import { indexedModels } from '../../registry/indexed-models.js';
import type { KeywordIndex, Model } from '../../registry/model.js';
import { ConfigurationError } from '../../schema/errors.js';
import { didYouMean } from '../../schema/nearest.js';
import type { Service } from '../../service/service.js';
import { join, type Sql, sql, verbatim } from '../../sql/fragment.js';

export type RecordKey = string | number | bigint;

export interface Indexed {
  readonly model: Model;
  readonly index: KeywordIndex;
  readonly keywordEngine: KeywordEngine;
}

const batchSize = 2000;

export function requireIndex(service: Service, key: string): Indexed {
  const { keywordEngine } = service;
  if (!keywordEngine) throw new ConfigurationError('A keyword index needs the option "keywordEngine".');
  const model = service.models.get(key);
  if (model?.keywordIndex) return { model, index: model.keywordIndex, keywordEngine };
  const keys = indexedModels(service.models).map((other) => other.key);
  throw new ConfigurationError(`There is no model "${key}" with a keywordIndex.${didYouMean(key, keys)}`);
}

/** Makes the index hold what the database now holds for these keys. Returns how many have no record any more. */
export async function updateRecords(service: Service, model: string, given: readonly RecordKey[]): Promise<number> {
  const indexed = requireIndex(service, model);
  let removed = 0;
  for (const keys of batchesOf(given)) {
    const present = new Set(await copy(service, indexed, (key) => sql`${key} IN (${verbatim(keys.join(', '))})`));
    const gone = keys.filter((key) => !present.has(key));
    await indexed.keywordEngine.remove(indexed.index, gone);
    removed += gone.length;
  }
  return removed;
}

export async function removeRecords(service: Service, model: string, given: readonly RecordKey[]): Promise<void> {
  const { keywordEngine, index } = requireIndex(service, model);
  for (const keys of batchesOf(given)) await keywordEngine.remove(index, keys);
}

/** Puts every record and then removes those that are gone, so the index can be searched all the while. */
export async function fillIndex(
  service: Service,
  model: string,
  onProgress: (records: number) => void = () => {},
): Promise<{ records: number; removed: number }> {
  const indexed = requireIndex(service, model);
  const started = new Date();
  let records = 0;
  let last: string | undefined;
  do {
    const after = last;
    const keys = await copy(service, indexed, (key) => (after ? sql`${key} > ${verbatim(after)}` : sql`TRUE`));
    records += keys.length;
    onProgress(records);
    last = keys[batchSize - 1];
  } while (last !== undefined);

  // The database is asked again, since another process with a slower clock may have put a record meanwhile.
  let removed = 0;
  for await (const keys of indexed.keywordEngine.keysPutBefore(indexed.index, started)) {
    removed += await updateRecords(service, model, keys);
  }
  return { records, removed };
}

/** Puts a batch of the records that pass, read on the primary and past every permission. Returns their keys. */
async function copy(
  { engine, settings }: Service,
  { model, index, keywordEngine }: Indexed,
  passing: (key: Sql) => Sql,
): Promise<string[]> {
  const { dialect } = engine;
  const row = dialect.name(model.table.name);
  const fields = [index.key, ...index.fields.map(({ field }) => field), ...index.attributes];
  const outputs = fields.map(({ sources: [{ attribute }], type }) =>
    dialect.output({ value: dialect.value(row, attribute), type }),
  );
  const key = dialect.value(row, index.key.sources[0].attribute);
  const statement = sql`SELECT ${join(outputs)} FROM ${dialect.table(model.table)} AS ${row}
    WHERE ${passing(key)} ORDER BY ${key} LIMIT ${verbatim(batchSize)}`;
  const rows = await engine.read(settings.reading.catalog, (session) => session.rows(statement));
  const records = rows.map(([first, ...cells]) => ({
    key: first ?? '',
    texts: cells.slice(0, index.fields.length),
    values: cells.slice(index.fields.length),
  }));
  await keywordEngine.put(index, records);
  return records.map((record) => record.key);
}

/** The keys come out as plain digits, which is what lets them stand in a statement. */
function batchesOf(given: readonly RecordKey[]): string[][] {
  const keys = given.map((key) => {
    if (!/^-?\d+$/.test(String(key))) throw new TypeError(`The key of an indexed record is an integer, not "${key}".`);
    return String(BigInt(key));
  });
  return Array.from({ length: Math.ceil(keys.length / batchSize) }, (_, batch) =>
    keys.slice(batch * batchSize, (batch + 1) * batchSize),
  );
}
