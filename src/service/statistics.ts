import type { Session } from '../engines/session.js';
import { hasSearchableText } from '../schema/column-type.js';
import { type Column, columnOf, type Table } from '../schema/table.js';
import { asPhrase } from '../sql/lower-tests.js';
import { isWorthPlanning, tablesIn } from '../sql/planning/planner.js';
import { type Sample, sampleOf, sampleRows, shareIn } from '../sql/planning/sample.js';
import type { Leaf, Statistics, TableFacts } from '../sql/planning/statistics.js';
import { predicatesIn } from '../sql/predicate.js';
import type { LoweredSearch } from '../sql/statements.js';

/** Keeps facts about tables and samples of columns. It holds nothing about any search, and no search's answer. */
export interface StatisticsStore {
  /** Reads what the search needs and the store lacks. */
  load(session: Session, lowered: LoweredSearch): Promise<Statistics>;
  /** Absent from a store that keeps nothing. */
  facts?(session: Session, table: Table): Promise<TableFacts>;
}

/** In milliseconds. A new index is noticed within the first. */
const lifetime = { facts: 60_000, sample: 900_000 };
const most = { facts: 2000, sample: 64 };
/** The share taken for a test that no sample can judge. */
const unknownShare = 0.05;

export function statisticsStore(): StatisticsStore {
  const knownFacts = expiring<Table, TableFacts>(lifetime.facts, most.facts);
  const knownSamples = expiring<Column, Sample>(lifetime.sample, most.sample);

  const readFacts = (session: Session, table: Table): Promise<TableFacts> =>
    knownFacts(table, () => session.facts(table));

  return {
    facts: readFacts,
    async load(session, lowered) {
      const facts = new Map<string, TableFacts>();
      for (const table of tablesIn(lowered)) facts.set(table.key, await readFacts(session, table));
      const factsOf = (table: Table): TableFacts => facts.get(table.key) as TableFacts;

      const samples = new Map<Column, Sample>();
      for (const part of isWorthPlanning(lowered, { factsOf }) ? predicatesIn(lowered.predicate) : []) {
        if (part.kind !== 'test' && part.kind !== 'words') continue;
        const { table } = part.row;
        for (const column of columnsOf(part)) {
          const read = async (): Promise<Sample> =>
            sampleOf(await session.sample(table, column, sampleRows, factsOf(table).rows));
          samples.set(column, await knownSamples(column, read));
        }
      }

      return {
        factsOf,
        shareOf: (leaf) => shareOf(leaf, samples, factsOf(leaf.row.table)),
        widthOf: (leaf) =>
          columnsOf(leaf).reduce((width, column) => {
            const sample = samples.get(column);
            return width + (sample ? sample.text.length / Math.max(1, sample.values.length) : 0);
          }, 0),
      };
    },
  };
}

function shareOf(leaf: Leaf, samples: ReadonlyMap<Column, Sample>, { rows }: TableFacts): number {
  if (leaf.kind === 'compare') return leaf.comparison.length <= 3 && leaf.comparison !== 'eq' ? 0.4 : unknownShare;
  const test = leaf.kind === 'test' ? leaf.test : ({ kind: 'words', text: asPhrase(leaf), language: '' } as const);
  const columns = columnsOf(leaf);
  // Such a test always stands beside one of the column's whole text, which has counted its share already.
  const isRepeated =
    leaf.kind === 'test' && test.kind === 'element' && test.test.kind === 'text' && !leaf.attribute.jsonPath?.length;
  const column = leaf.kind === 'test' ? columnOf(leaf.row.table, leaf.attribute.name) : undefined;
  if (isRepeated && column && hasSearchableText(column.type)) return 1;
  const { primaryKey, uniqueKeys } = leaf.row.table;
  const isUnique = [primaryKey, ...uniqueKeys].some((key) => key.length === 1 && key[0] === columns[0]?.name);
  if (test.kind === 'oneOf' && isUnique) return Math.min(1, test.values.length / Math.max(1, rows));
  const shares = columns.map((each) => {
    const sample = samples.get(each);
    return (sample && shareIn(sample, each.type, test)) ?? unknownShare;
  });
  return shares.length > 0
    ? Math.min(
        1,
        shares.reduce((sum, share) => sum + share),
      )
    : unknownShare;
}

/** The columns whose samples can judge a leaf. */
function columnsOf(leaf: Leaf): Column[] {
  const attributes =
    leaf.kind === 'words' ? leaf.document.parts.map(({ field }) => field.sources[0].attribute) : [leaf.attribute];
  return attributes.flatMap(({ name, jsonPath, type }) =>
    jsonPath || type.kind === 'binary' ? [] : (columnOf(leaf.row.table, name) ?? []),
  );
}

/** A value is read again after its lifetime, and the least recently used makes room. */
function expiring<Key, Value>(
  milliseconds: number,
  size: number,
): (key: Key, read: () => Promise<Value>) => Promise<Value> {
  const entries = new Map<Key, { value: Value; until: number }>();
  return async (key, read) => {
    let entry = entries.get(key);
    if (!entry || entry.until < Date.now()) {
      // Other searches go on with the old value meanwhile.
      if (entry) entry.until = Date.now() + milliseconds;
      entry = { value: await read(), until: Date.now() + milliseconds };
    }
    entries.delete(key);
    entries.set(key, entry);
    if (entries.size > size) entries.delete(entries.keys().next().value as Key);
    return entry.value;
  };
}
