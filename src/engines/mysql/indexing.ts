import type { Knex } from 'knex';
import { type Column, columnOf, type Table } from '../../schema/table.js';
import { join, sql, verbatim } from '../../sql/fragment.js';
import { remembered } from '../../sql/planning/estimates.js';
import type { Engine } from '../engine.js';
import { columnsOfNeed, type IndexAdvice, type Indexing, type IndexNeed, indexName, titleOfNeed } from '../indexing.js';
import type { Session } from '../session.js';
import { ignoresAccents, ignoresCase } from './collations.js';
import { build, statementsFor } from './index-building.js';
import { type Index, readIndexes } from './index-list.js';
import { name } from './quoting.js';
import type { Server } from './server.js';
import { isLongText } from './types.js';

/** An index that would serve a need. */
interface Wanted {
  readonly method: 'BTREE' | 'FULLTEXT';
  readonly columns: readonly Column[];
}

/** How much of a long text an index holds. It fits the oldest row format too. */
const prefixLength = 191;

export function indexingFor(db: Knex, read: Engine['read'], server: Server): Indexing {
  return {
    advise: (needs) => read({ timeout: 300_000 }, (session) => advise(session, server, needs)),
    build: (advice, report) => build(db, advice, report),
  };
}

async function advise({ rows }: Session, server: Server, needs: readonly IndexNeed[]): Promise<IndexAdvice[]> {
  const indexesOf = remembered((table: Table) => readIndexes(rows, table.schema, table.name));
  // One ordinary index serves equality, prefixes, ranges and sorts alike.
  const advice = new Map<string, IndexAdvice>();
  for (const need of needs) {
    for (const wanted of wantedFor(need)) {
      if ((await indexesOf(need.table)).some((index) => meets(index, wanted) || hides(index, wanted))) continue;
      const item = adviceOf(need, wanted, server);
      const known = advice.get(item.up.join()) ?? item;
      advice.set(item.up.join(), { ...known, serves: [...new Set([...known.serves, ...need.serves])] });
    }
  }
  return [...advice.values()];
}

/** Nothing where no index of this engine would be used. */
function wantedFor(need: IndexNeed): Wanted[] {
  const columns = columnsOfNeed(need).map((column) => columnOf(need.table, column) as Column);
  const tree: Wanted[] = [{ method: 'BTREE', columns }];
  switch (need.kind) {
    case 'key':
      return tree;
    case 'order':
      return columns.some(({ type }) => isLongText(type)) ? [] : tree;
    case 'equal':
      return need.ignoreAccents && !ignoresAccents(need.column.type) ? [] : tree;
    case 'substring':
      return need.atStart && !need.ignoreAccents ? tree : [];
    default: {
      const usable = columns.every(({ type }) => (need.ignoreAccents ? ignoresAccents(type) : ignoresCase(type)));
      // An index of its own for each column lets each have its weight.
      return usable && need.table.primaryKey.length > 0
        ? columns.map((column) => ({ method: 'FULLTEXT', columns: [column] }))
        : [];
    }
  }
}

function meets(index: Index, { method, columns }: Wanted): boolean {
  const serving = method === 'FULLTEXT' ? index.columns : index.columns.slice(0, columns.length);
  return index.method === method && columns.every((column) => serving.includes(column.name));
}

/** MATCH would go on using the index with a parser of its own, and not a further one on the same column. */
function hides(index: Index, { method, columns }: Wanted): boolean {
  return index.method === 'PARSED' && method === 'FULLTEXT' && index.columns.join() === columns[0]?.name;
}

function adviceOf(need: IndexNeed, { method, columns }: Wanted, server: Server): IndexAdvice {
  const names = columns.map((column) => column.name);
  const parts = columns.map(({ name: column, type }) =>
    method === 'BTREE' && (isLongText(type) || type.native.endsWith('blob'))
      ? sql`${name(column)}(${verbatim(prefixLength)})`
      : name(column),
  );
  const index = {
    table: need.table,
    name: indexName(need.table.name, names, `${method} ${join(parts).text}`),
    method,
    parts: join(parts),
  };
  const purpose = {
    FULLTEXT: 'full text (writes wait while it is built)',
    BTREE: 'equality, prefixes, ranges and sorting',
  };
  return {
    title: need.kind === 'key' ? titleOfNeed(need) : `${need.table.key} (${names.join(', ')}): ${purpose[method]}`,
    serves: need.serves,
    ...statementsFor(index, server),
  };
}
