import type { Service } from '../../src/service/service.js';
import type { Statistics } from '../../src/sql/planning/statistics.js';

// The planner leaves small tables to the database. These lie to it about sizes, indexes and how rare terms are, so that
// it chooses every kind of plan for them. A wrong estimate may cost time, and must never change an answer.
const pretences = {
  /** Every term is rare and every column indexed: lead with the keys that match. */
  rare: { rows: () => 1e6, share: () => 1e-6, indexed: () => true },
  /** Every term is common: walk a window with probes, and fall back when it does not fill the page. */
  common: { rows: () => 1e6, share: () => 0.95, indexed: () => true },
  /** Only keys are indexed and related tables are small: sets and grouped counts. */
  unindexed: { rows: (_, isRoot) => (isRoot ? 1e6 : 100), share: () => 0.5, indexed: () => false },
  /** Any mixture of those, the same for the same search. */
  mixed: {
    rows: (pick) => pick([50, 1e4, 1e6, 5e6]),
    share: (pick) => pick([1e-6, 1e-4, 0.01, 0.6, 1]),
    indexed: (pick) => pick([true, true, true, false]),
  },
};

export const strategies = Object.keys(pretences) as (keyof typeof pretences)[];
export type Strategy = (typeof strategies)[number];

export function withStrategy(service: Service, strategy?: Strategy): Service {
  if (!strategy) return service;
  const pretence = pretences[strategy];
  const load = async (_session, { root, predicate }): Promise<Statistics> => {
    const text = JSON.stringify(predicate, (key, value) =>
      ['table', 'step', 'path', 'document'].includes(key) ? 0 : value,
    );
    let state = [...text].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 2147483647, 7) || 1;
    const pick = (choices) => {
      state = (state * 48271) % 2147483647;
      return choices[state % choices.length];
    };
    const facts = new Map();
    const invent = (table) => {
      const columns = table.columns.map(({ name }) => name).filter(() => pretence.indexed(pick));
      const ordered = [table.primaryKey, ...columns.map((name) => [name, ...table.primaryKey])];
      const [folded, substrings, words] = [new Set(columns), new Set(columns), new Set(columns)];
      return { rows: pretence.rows(pick, table === root.table), ordered, folded, substrings, words, keysHold: true };
    };
    return {
      factsOf: (table) => facts.get(table) ?? facts.set(table, invent(table)).get(table),
      shareOf: () => pretence.share(pick),
      widthOf: () => 20,
    };
  };
  return { ...service, statistics: { ...service.statistics, load } };
}
