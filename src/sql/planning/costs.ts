import type { Table } from '../../schema/table.js';
import type { JoinStrategy } from '../conditions.js';
import { canBeSet, loneAggregateOf } from '../formulas/conditions.js';
import {
  type Aggregate,
  aggregatesIn,
  and,
  conjunctsOf,
  type Exists,
  type Expression,
  type FormulaTest,
  type Hop,
  isAbout,
  type Predicate,
  sidesOf,
} from '../predicate.js';
import { type Estimates, remembered } from './estimates.js';
import type { Leaf } from './statistics.js';

/** Microseconds for one row, measured on data in memory. Only their ratios matter. */
export const unit = {
  /** Reading the next row of a table. */
  scan: 0.1,
  /** Fetching a row that an index has named. */
  fetch: 1.2,
  /** Descending an index. */
  descend: 1.8,
  /** Putting a key into a hash table or a sorted list. */
  keep: 0.2,
  /** Testing a plain value, or looking for a key in a hash table. */
  test: 0.04,
  /** Opening an inverted index. */
  invert: 250,
};

/** Beyond this many keys a set may not fit in the database's working memory, and its own joins do better. */
const mostKeys = { set: 30_000, keysFirst: 100_000 };

const phrase = /\S{3} .*\S{3}/;
const mostWords = 6;

/** A way to answer a predicate, and how long it takes. */
export interface Way {
  readonly cost: number;
  readonly strategies: readonly (readonly [Predicate, JoinStrategy])[];
}

export interface Costs {
  /** Testing so many rows that are at hand. */
  filter(predicate: Predicate, rows: number): Way;
  /** Working out the aggregates in these formulas for so many rows: for each in turn, or for all rows at once. */
  compute(formulas: readonly Expression[], rows: number): { readonly byRow: Way; readonly atOnce: Way };
  /** Going from indexes to the rows that pass, where that is possible. */
  seek(predicate: Predicate, table: Table): Way | undefined;
  /** Finding every row of the table that passes, by seeking `driver` or else by a scan. */
  find(predicate: Predicate, table: Table): Way & { readonly driver?: Predicate };
}

export function together(...ways: readonly (Way | number)[]): Way {
  return {
    cost: ways.reduce<number>((sum, way) => sum + (typeof way === 'number' ? way : way.cost), 0),
    strategies: ways.flatMap((way) => (typeof way === 'number' ? [] : way.strategies)),
  };
}

export function cheapest<T extends { readonly cost: number }>(ways: readonly (T | false | undefined)[]): T | undefined {
  return ways.reduce<T | undefined>((best, way) => (way && !(best && best.cost <= way.cost) ? way : best), undefined);
}

/** Whether it can be decided without another table. */
export function isLocal(predicate: Predicate): boolean {
  if ('parts' in predicate) return predicate.parts.every(isLocal);
  if (predicate.kind === 'formula') return aggregatesIn(predicate).every(({ hops }) => hops.length === 0);
  return predicate.kind === 'not' ? isLocal(predicate.part) : predicate.kind !== 'exists';
}

export function costsOf(estimates: Estimates): Costs {
  const { factsOf, rowsOf, fanOf, share } = estimates;
  const by = (predicate: Predicate, strategy: JoinStrategy): Way => ({ cost: 0, strategies: [[predicate, strategy]] });
  const isIndexed = (table: Table, columns: readonly string[]): boolean =>
    factsOf(table).ordered.some(([first = '']) => columns.includes(first));
  const reach = ({ from, step }: Hop): number =>
    isIndexed(step.table, step.far)
      ? unit.descend + fanOf(from.table, step) * unit.fetch
      : rowsOf(step.table) * unit.scan;
  const passing = ({ step, where }: Exists): number => rowsOf(step.table) * share(where);
  /** Whether the keys that pass can be found without knowing the outer row. */
  const standsAlone = remembered(
    (exists: Exists): boolean => !exists.optional && exists.step.near.length === 1 && isAbout(exists.row, exists.where),
  );

  const filter: Costs['filter'] = (predicate, rows) => {
    switch (predicate.kind) {
      case 'and':
      case 'or': {
        // A database tests what is cheap first, and stops once the answer is known.
        let left = rows;
        const ways = predicate.parts
          .toSorted((a, b) => Number(isLocal(b)) - Number(isLocal(a)))
          .map((part) => {
            const way = filter(part, left);
            left *= predicate.kind === 'and' ? share(part) : 1 - share(part);
            return way;
          });
        return together(...ways);
      }
      case 'not':
        return filter(predicate.part, rows);
      case 'exists':
        return filterRelated(predicate, rows);
      case 'formula':
        return filterComputed(predicate, rows);
      default:
        return together(rows * testCost(predicate, estimates.widthOf(predicate)));
    }
  };

  const filterRelated = (exists: Exists, rows: number): Way => {
    const { from, step, where } = exists;
    // A probe ends at the first row that passes.
    const visited = Math.min(fanOf(from.table, step), 1 / Math.max(share(where), 1e-9));
    const probing = isIndexed(step.table, step.far) ? unit.descend + visited * unit.fetch : reach(exists);
    const probe = together(by(exists, 'probe'), rows * probing, filter(where, rows * visited));
    if (!standsAlone(exists)) return isIndexed(step.table, step.far) ? probe : { cost: probe.cost, strategies: [] };
    const keys = passing(exists);
    const once = together(find(where, step.table), keys * unit.keep, rows * unit.test);
    return cheapest([
      probe,
      keys <= mostKeys.set ? together(by(exists, 'set'), once) : together(once, rows * unit.keep),
    ]) as Way;
  };

  const filterComputed = (predicate: FormulaTest, rows: number): Way => {
    const { byRow, atOnce } = compute(sidesOf(predicate), rows);
    const rereading = loneAggregateOf(predicate) ? 0 : rowsOf(predicate.row.table) * (unit.scan + unit.keep);
    return cheapest([
      together(by(predicate, 'probe'), byRow, rows * unit.test),
      canBeSet(predicate) && together(by(predicate, 'set'), atOnce, rereading),
    ]) as Way;
  };

  const compute: Costs['compute'] = (formulas, rows) => {
    const aggregates = formulas.flatMap(aggregatesIn).filter(({ hops }) => hops.length > 0);
    return {
      byRow: together(...aggregates.map((aggregate) => aggregatedByRow(aggregate, rows))),
      atOnce: together(...aggregates.map(aggregatedAtOnce)),
    };
  };

  const aggregatedByRow = ({ hops, of, where }: Aggregate, rows: number): Way => {
    let reached = rows;
    const probes = hops.map((hop) => {
      const cost = reached * reach(hop);
      reached *= fanOf(hop.from.table, hop.step);
      return cost;
    });
    return together(...probes, filter(where, reached), compute(of ? [of] : [], reached).byRow);
  };

  const aggregatedAtOnce = ({ hops, row, of, where }: Aggregate): Way => {
    const all = hops.map(({ step }) => rowsOf(step.table));
    const grouping = all.map((size) => size * (unit.scan + unit.keep));
    const sought = isLocal(where) && seek(where, row.table);
    const joining = (all[0] ?? 0) * share(where) * (unit.keep + (all.length - 1) * (unit.descend + unit.fetch));
    const way = cheapest([
      together(...grouping, filter(where, rowsOf(row.table))),
      sought && together(sought, joining),
    ]);
    return together(way as Way, compute(of ? [of] : [], 0).atOnce);
  };

  /** An index of substrings knows no order, so for a phrase it names every row that has its words anywhere. */
  const shareOfWords = (leaf: Leaf): number => {
    if (leaf.kind !== 'test' || leaf.test.kind !== 'text' || !phrase.test(leaf.test.text)) return 0;
    const words = [...new Set(leaf.test.text.split(' '))].filter((word) => word.length >= 3).slice(0, mostWords);
    return words.reduce((all, text) => all * share({ ...leaf, test: { kind: 'text', place: 'anywhere', text } }), 1);
  };

  const seeks = remembered((table: Table) =>
    remembered((predicate: Predicate): Way | undefined => {
      const matches = rowsOf(table) * share(predicate);
      switch (predicate.kind) {
        case 'and': {
          const way = find(predicate, table);
          return way.driver && way;
        }
        case 'or': {
          const ways = predicate.parts.map((part) => seek(part, table));
          if (!ways.every((way) => way !== undefined)) return undefined;
          // A database combines indexes of one table by itself, but not across a subquery.
          if (isLocal(predicate)) return together(...ways);
          const possible = table.primaryKey.length === 1 && matches <= mostKeys.keysFirst;
          return possible ? together(by(predicate, 'keysFirst'), ...ways, matches * unit.descend) : undefined;
        }
        case 'exists': {
          const { step, where } = predicate;
          if (!standsAlone(predicate) || !isIndexed(table, step.near) || passing(predicate) > mostKeys.keysFirst)
            return undefined;
          return together(
            by(predicate, 'keysFirst'),
            find(where, step.table),
            passing(predicate) * unit.descend,
            matches * unit.fetch,
          );
        }
        case 'test':
        case 'words': {
          const opening = openingCost(predicate, estimates);
          const again = opening === unit.invert ? testCost(predicate, estimates.widthOf(predicate)) : 0;
          const fetched = Math.max(matches, rowsOf(table) * shareOfWords(predicate));
          return opening === undefined ? undefined : together(opening, fetched * (unit.fetch + again));
        }
        default:
          return undefined;
      }
    }),
  );
  const seek: Costs['seek'] = (predicate, table) => seeks(table)(predicate);

  const finds = remembered((table: Table) =>
    remembered((predicate: Predicate): ReturnType<Costs['find']> => {
      const parts = conjunctsOf(predicate);
      const driven = parts
        .flatMap((driver) => {
          const way = seek(driver, table);
          return way ? [{ driver, way }] : [];
        })
        .sort((a, b) => a.way.cost - b.way.cost)
        .slice(0, 3)
        .map(({ driver, way }) => {
          const rest = and(parts.filter((part) => part !== driver));
          return { ...together(way, filter(rest, rowsOf(table) * share(driver))), driver };
        });
      return cheapest<ReturnType<Costs['find']>>([
        ...driven,
        together(rowsOf(table) * unit.scan, filter(predicate, rowsOf(table))),
      ]) as Way;
    }),
  );
  const find: Costs['find'] = (predicate, table) => finds(table)(predicate);

  return { filter, seek, find, compute };
}

function testCost(leaf: Leaf, width: number): number {
  const parsing = 3 + 0.15 * width;
  if (leaf.kind === 'words') return leaf.document.stored ? 0.4 : parsing;
  if (leaf.kind === 'compare') return leaf.other.path.length * (unit.descend + unit.fetch) + unit.test;
  const { test, attribute } = leaf;
  if (test.kind === 'similar' || (test.kind === 'words' && attribute.type.kind !== 'tsvector')) return parsing;
  const readsText =
    attribute.type.kind === 'text' ? test.kind !== 'present' : test.kind === 'text' || attribute.jsonPath;
  return readsText || test.kind === 'element' ? 0.2 + 0.01 * width : unit.test;
}

/** What it takes to open the index that serves a test, if there is one. */
function openingCost(leaf: Exclude<Leaf, { kind: 'compare' }>, { factsOf }: Estimates): number | undefined {
  const facts = factsOf(leaf.row.table);
  const inverted = (served: boolean): number | undefined => (served ? unit.invert : undefined);
  if (leaf.kind === 'words') {
    const { stored, parts } = leaf.document;
    return inverted((stored ? [stored] : parts.map(({ field }) => field.key)).every((name) => facts.words.has(name)));
  }
  const { test, attribute } = leaf;
  if (attribute.jsonPath || attribute.expression) return undefined;
  switch (test.kind) {
    case 'oneOf':
    case 'range': {
      const served =
        attribute.type.kind === 'text' && test.kind === 'oneOf' && !test.exact
          ? facts.folded.has(attribute.name)
          : facts.ordered.some(([first]) => first === attribute.name);
      return served ? unit.descend * (test.kind === 'oneOf' ? test.values.length : 1) : undefined;
    }
    case 'text':
      if (test.place === 'start' && facts.prefixes?.has(attribute.name)) return unit.descend;
      // A trigram index needs three letters in a row, or the start of a word.
      return inverted(
        facts.substrings.has(attribute.name) && (test.place === 'start' || /[\p{L}\p{N}]{3}/u.test(test.text)),
      );
    case 'pattern':
    case 'similar':
      return inverted(facts.substrings.has(attribute.name));
    case 'words':
      return inverted(facts.words.has(attribute.name));
    default:
      return undefined;
  }
}
