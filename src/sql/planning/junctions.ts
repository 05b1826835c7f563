import type { Step } from '../../schema/relations.js';
import { type Column, columnOf, type Table } from '../../schema/table.js';
import { and, type Count, conjunctsOf, type Predicate, rewritten } from '../predicate.js';
import type { Compiler } from '../rows.js';
import type { Statistics } from './statistics.js';

/**
 * Counts the rows of a junction in place of the rows that they point to, where that must give the same number.
 * A database does not leave such a join out by itself, and it takes ten times as long as the counting.
 */
export function countingJunctions(whole: Predicate, { restrictions }: Compiler, { factsOf }: Statistics): Predicate {
  const shortened = (count: Count): Count | undefined => {
    const [first, last, ...further] = count.hops;
    if (!last || further.length > 0 || conjunctsOf(count.where).length > 0) return undefined;
    const [junction, target] = [first.step.table, last.step.table];
    const seesAll = !factsOf(target).hidesRows && ![junction, target].some(({ key }) => restrictions.has(key));
    if (!seesAll || !factsOf(junction).keysHold || !pointsOnce(junction, first.step, last.step)) return undefined;
    const pointing = last.step.near
      .map((name) => columnOf(junction, name) as Column)
      .filter(({ nullable }) => nullable)
      .map((attribute): Predicate => ({ kind: 'test', row: first.row, attribute, test: { kind: 'present' } }));
    return { ...count, hops: [first], where: and(pointing) };
  };

  return rewritten(whole, (part) => (part.kind === 'count' && shortened(part)) || part);
}

/** Whether a foreign key makes the step out, and a unique key keeps one record from reaching a row twice. */
function pointsOnce({ foreignKeys, primaryKey, uniqueKeys }: Table, into: Step, out: Step): boolean {
  const same = (a: readonly string[], b: readonly string[]): boolean => JSON.stringify(a) === JSON.stringify(b);
  const linking = [...into.far, ...out.near];
  return (
    !out.generic &&
    foreignKeys.some(
      ({ target, columns, targetColumns }) =>
        target === out.table.key && same(columns, out.near) && same(targetColumns, out.far),
    ) &&
    [primaryKey, ...uniqueKeys].some((key) => key.length > 0 && key.every((name) => linking.includes(name)))
  );
}
