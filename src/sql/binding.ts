import type { Step } from '../schema/relations.js';
import { type Column, columnOf, type Table } from '../schema/table.js';
import { and, type Hop, or, type Predicate, type RowVariable } from './predicate.js';

/** A condition whose related rows are yet to be chosen. Whatever has its own scope is `closed` already. */
export type UnboundCondition =
  | { readonly kind: 'and' | 'or'; readonly parts: readonly UnboundCondition[] }
  | { readonly kind: 'closed'; readonly predicate: Predicate }
  | Open;

/** Something to ask of the row that `steps` lead to. */
export interface Open {
  readonly kind: 'open';
  readonly from: RowVariable;
  readonly steps: readonly Step[];
  ask(row: RowVariable): Predicate;
}

export type NewRow = (table: Table) => RowVariable;

export function closed(predicate: Predicate): UnboundCondition {
  return { kind: 'closed', predicate };
}

/**
 * Chooses one related row for each path of a scope. Each EXISTS is put around as little as it can be:
 * it spans an `and` only where several parts go through the same to-many path.
 */
export function bind(condition: UnboundCondition, newRow: NewRow): Predicate {
  const hops: Hop[] = [];
  const firstHop = ({ from, steps: [step] }: Open): Hop | undefined => {
    if (!step) return undefined;
    const known = hops.find((hop) => hop.from === from && hop.step === step);
    if (!known) hops.push({ from, step, row: newRow(step.table) });
    return known ?? hops.at(-1);
  };
  /** The first hops of the paths on which there is a choice of rows. */
  const choicesIn = (part: UnboundCondition): Hop[] => {
    if (part.kind === 'open') return part.steps.some((step) => step.many) ? [firstHop(part) as Hop] : [];
    return part.kind === 'closed' ? [] : part.parts.flatMap(choicesIn);
  };
  /** Whether the formula is false without a row at this hop. */
  const needs = (part: UnboundCondition, hop: Hop): boolean => {
    if (part.kind === 'open') return firstHop(part) === hop;
    if (part.kind === 'closed') return false;
    return part.parts[part.kind === 'and' ? 'some' : 'every']((inner) => needs(inner, hop));
  };
  const advance = (part: UnboundCondition, hop: Hop, optional: boolean): UnboundCondition => {
    if (part.kind === 'closed') return part;
    if (part.kind !== 'open') return { ...part, parts: part.parts.map((inner) => advance(inner, hop, optional)) };
    if (firstHop(part) !== hop) return part;
    const next = { ...part, from: hop.row, steps: part.steps.slice(1) };
    return optional ? { kind: 'and', parts: [closed(isPresent(hop)), next] } : next;
  };
  const through = (part: UnboundCondition, hop: Hop): Predicate => {
    const optional = !needs(part, hop);
    return { kind: 'exists', ...hop, optional, where: close(advance(part, hop, optional)) };
  };

  const close = (part: UnboundCondition): Predicate => {
    if (part.kind === 'closed') return part.predicate;
    if (part.kind === 'open') {
      const hop = firstHop(part);
      return hop ? through(part, hop) : part.ask(part.from);
    }
    if (part.kind === 'or') return or(part.parts.map(close));
    return and(
      connected(conjuncts(part), choicesIn).map((parts) => {
        const choices = parts.flatMap((member) => [...new Set(choicesIn(member))]);
        const shared = choices.find((hop, index) => choices.indexOf(hop) !== index);
        return shared ? through({ kind: 'and', parts }, shared) : close(parts[0] as UnboundCondition);
      }),
    );
  };
  return close(condition);
}

function isPresent({ row, step }: Hop): Predicate {
  return { kind: 'test', row, attribute: columnOf(step.table, step.far[0] ?? '') as Column, test: { kind: 'present' } };
}

function conjuncts(condition: UnboundCondition): UnboundCondition[] {
  return condition.kind === 'and' ? condition.parts.flatMap(conjuncts) : [condition];
}

/** Sorts items into the groups that share a key, directly or through other items. */
function connected<Item, Key>(items: readonly Item[], keysOf: (item: Item) => Key[]): Item[][] {
  let groups: { items: Item[]; keys: Key[] }[] = [];
  for (const item of items) {
    const keys = keysOf(item);
    const touching = groups.filter((group) => group.keys.some((key) => keys.includes(key)));
    groups = groups.filter((group) => !touching.includes(group));
    groups.push({
      items: [...touching.flatMap((group) => group.items), item],
      keys: [...new Set([...touching.flatMap((group) => group.keys), ...keys])],
    });
  }
  return groups.map((group) => group.items);
}
