import type { Link } from '../../../registry/field.js';
import type { ModelView } from '../../../registry/view.js';
import type { Path, Step } from '../../../schema/relations.js';

/** Paths multiply with every relation, so a search for a field follows only so many. */
const mostLinks = 800;
/** Beyond the first relation, the ways into one table that are followed, and how many if their names were typed. */
const waysIntoTable = { usually: 2, named: 8 };

/** How far a path leads. A list is further than a parent, since its fields say less about the record. */
export function distanceOf(path: Path): number {
  return path.reduce((sum, { many }) => sum + (many ? 1.5 : 1), 0);
}

/** The relations that this user can follow from `within`, and that lie behind `under`: level by level, without turning back. */
export function reachableLinks(
  view: ModelView,
  { within, under = within }: { within?: Link; under?: Link },
  isNamed: (link: Link) => boolean,
): Link[] {
  const start = within?.path.length ?? 0;
  const reached: Link[] = [];
  const first = (within?.target ?? view.model.table).key;
  const ways = new Map<string, number>([[first, 1]]);
  const joins = new Set<string>();

  /** Whether it ends at a table that it has left before. From an employee to the manager leaves none. */
  const comesBack = ({ path, target }: Link): boolean => {
    const tables = [first, ...path.slice(start, -1).map((relation) => relation.target.key)];
    return tables.includes(target.key) && tables.at(-1) !== target.key;
  };
  const admit = (link: Link): boolean => {
    const steps = link.path.slice(start).flatMap((relation) => relation.steps);
    const taken = ways.get(link.target.key) ?? 0;
    // A many-to-many relation joins the same rows as the way through its junction.
    const join = JSON.stringify(steps.map(({ table, near, far, generic }) => [table.key, near, far, generic?.value]));
    const isFurther = view.model.open && link.path.length > start + 1;
    const most = isNamed(link) ? waysIntoTable.named : comesBack(link) ? 0 : waysIntoTable.usually;
    if (isFurther && (taken >= most || joins.has(join) || turnsBack(steps, first))) return false;
    ways.set(link.target.key, taken + 1);
    joins.add(join);
    return true;
  };

  let level: (Link | undefined)[] = [under];
  while (level.length > 0 && reached.length < mostLinks) {
    const next = level.flatMap((link) => view.links(link)).sort((a, b) => distanceOf(a.path) - distanceOf(b.path));
    const admitted = next.filter(admit).slice(0, mostLinks - reached.length);
    reached.push(...admitted);
    level = admitted;
  }
  return reached;
}

/** Whether a step undoes the one before, as from an invoice to its customer and on to that customer's invoices. */
function turnsBack(steps: readonly Step[], first: string): boolean {
  return steps.some((step, index) => {
    const before = steps[index - 1];
    const isReverse = before?.far.join() === step.near.join() && before.near.join() === step.far.join();
    return isReverse && step.table.key === (steps[index - 2]?.table.key ?? first);
  });
}
