// What the keys along a chain of hops prove: where it can reach a row twice, and which tables need not be read.

import type { Step } from '../../schema/relations.js';
import type { Table } from '../../schema/table.js';
import type { Hop } from '../predicate.js';
import type { Compiler } from '../rows.js';

/**
 * The index of the last hop that can take two rows to the same one, as two tracks lead to one album, or -1.
 * With `fromSeveral`, the chain starts from a set of rows and not from one.
 */
export function lastMerge(hops: readonly Hop[], fromSeveral = false): number {
  const firstMany = hops.findIndex(({ step }) => step.many);
  return hops.findLastIndex(({ from, step }, index) => {
    if (fromSeveral) return !isUnique(from.table, step.near);
    if (firstMany < 0 || index <= firstMany) return false;
    // All the junction's rows here have the same value in the columns that led into it.
    const fixed = index === firstMany + 1 ? (hops[firstMany] as Hop).step.far : [];
    return !isUnique(from.table, [...fixed, ...step.near]);
  });
}

function isUnique({ primaryKey, uniqueKeys }: Table, columns: readonly string[]): boolean {
  return [primaryKey, ...uniqueKeys].some((key) => key.length > 0 && key.every((name) => columns.includes(name)));
}

/** Whether each child row with a key is sure to have its parent, and this user is sure to see that parent. */
export function isVouchedFor({ restrictions, factsOf }: Compiler, { from, step }: Pick<Hop, 'from' | 'step'>): boolean {
  const [child, parent] = step.many ? [step.table, from.table] : [from.table, step.table];
  const parentFacts = factsOf?.(parent);
  const seesAll =
    restrictions.has(parent.key) && !restrictions.get(parent.key) && parentFacts && !parentFacts.hidesRows;
  return Boolean(step.validated && seesAll) && factsOf?.(child)?.keysHold === true;
}

/**
 * The chain without each table that it only passes through, in and out by the same key: from `car_owners` straight to
 * `user_groups`, without `users`. A database does not leave such a join out by itself.
 */
export function withoutWaypoints(compiler: Compiler, hops: readonly Hop[]): Hop[] {
  const kept: Hop[] = [];
  for (const hop of hops) {
    const before = kept.at(-1);
    const direct = before && bypass(compiler, before, hop);
    if (direct) kept.pop();
    kept.push(direct || hop);
  }
  return kept;
}

/** One hop in place of a hop to a parent and one from there to its children, where that finds the same children. */
function bypass(compiler: Compiler, up: Hop, down: Hop): Hop | undefined {
  const onOneKey = !up.step.many && down.step.many && up.step.far.join('\0') === down.step.near.join('\0');
  if (!onOneKey || !isVouchedFor(compiler, up) || !isVouchedFor(compiler, down) || !hasPlainKey(up.step))
    return undefined;
  const { table, far } = down.step;
  return { from: up.from, row: down.row, step: { table, near: up.step.near, far, many: true } };
}

/** Whether a key equals just the values that it is stored as. Not so a text, whose collation may differ by column. */
export function hasPlainKey({ table, far, generic }: Step): boolean {
  const kinds = table.columns.filter(({ name }) => far.includes(name)).map(({ type }) => type.kind);
  return !generic && kinds.every((kind) => kind === 'integer' || kind === 'uuid');
}
