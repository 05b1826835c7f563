import { findRelations, namesInUse, parentName, type Relation, relationOver, type Step } from '../schema/relations.js';
import { type Catalog, isUnique, type Table } from '../schema/table.js';
import { withDeclared } from './declared-relations.js';
import type { RelationOptions } from './model-search.js';

/**
 * Gives each table's relations: those that its model declares, those of the foreign keys, and the way back along each
 * relation that another model declares to it.
 */
export function relationsIn(
  catalog: Catalog,
  declaredBy: (table: Table) => Readonly<Record<string, RelationOptions>>,
): (table: Table) => Relation[] {
  const implied = findRelations(catalog);
  const relations = new Map<string, Relation[]>();
  const declared: [Table, Relation][] = [];
  for (const table of catalog.tables.values()) {
    const own = withDeclared(catalog, table, implied.get(table.key) ?? [], declaredBy(table));
    relations.set(table.key, own);
    for (const relation of own) if (relation.configured) declared.push([table, relation]);
  }

  for (const [owner, relation] of declared) {
    const existing = relations.get(relation.target.key) ?? [];
    const reverse = reverseOf(owner, relation, existing);
    if (reverse) existing.push(reverse);
  }
  return (table) => relations.get(table.key) ?? [];
}

/** The way back, named as if a foreign key declared it. There is none if the target has such a relation already. */
function reverseOf(
  owner: Table,
  { name, target, steps }: Relation,
  existing: readonly Relation[],
): Relation | undefined {
  const back = steps.map((step, index) => reverseStep(step, steps[index - 1]?.table ?? owner)).reverse();
  if (existing.some((other) => signatureOf(other.steps) === signatureOf(back))) return undefined;

  const [first, second] = back as [Step, Step?];
  const isParent = !second && !first.many && !first.generic && first.near.join() !== target.primaryKey.join();
  const table = owner.aliasOf === undefined ? owner.name : owner.key;
  const names = [
    ...(isParent ? [parentName(first.near, owner)] : owner === target ? [] : [table]),
    ...(second ? [`${table}_via_${first.table.name}`] : []),
    `${table}_by_${name.replaceAll('.', '_')}`,
  ];
  const taken = namesInUse(target, existing);
  const [free, ...aliases] = names.filter((candidate) => !taken.includes(candidate));
  return free === undefined ? undefined : { ...relationOver(free, back, aliases), reversed: true };
}

function reverseStep({ near, far, generic }: Step, origin: Table): Step {
  const side = generic?.side === 'near' ? 'far' : 'near';
  const many = !isUnique(origin, near);
  return { table: origin, near: far, far: near, many, ...(generic && { generic: { ...generic, side } }) };
}

/** The same for two paths that join the same tables by the same columns, whichever models they end at. */
function signatureOf(steps: readonly Step[]): string {
  return JSON.stringify(
    steps.map(({ table, near, far, generic }) => [
      table.aliasOf ?? table.key,
      near,
      far,
      generic?.column,
      generic?.value,
    ]),
  );
}
