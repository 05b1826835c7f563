import { hasKeys } from './column-type.js';
import type { Catalog, ForeignKey, Table } from './table.js';

/** One join: from a near row to the rows of `table` that it is linked with. */
export interface Step {
  readonly table: Table;
  readonly near: readonly string[];
  readonly far: readonly string[];
  /** Whether it can reach several rows. */
  readonly many: boolean;
  /** Set where a validated foreign key guarantees a parent for each child whose key has no NULL. */
  readonly validated?: true;
  /** The type column of a generic relation, on whichever side it lies, and the value that it must hold. */
  readonly generic?: { readonly side: 'near' | 'far'; readonly column: string; readonly value: string };
}

export interface Relation {
  readonly name: string;
  /** Longer names that stay valid when a new foreign key takes the short one away. */
  readonly aliases: readonly string[];
  readonly target: Table;
  readonly many: boolean;
  /** One step, or two through a junction. */
  readonly steps: readonly Step[];
  /** Set where it rests on a column's name, with no constraint or configuration to declare it. */
  readonly guessed?: true;
  /** Set where it exists only as the way back along a relation that another model declares. */
  readonly reversed?: true;
  /** Set where a configuration gave it its name. */
  readonly configured?: true;
}

export type Path = readonly Relation[];

interface Candidate {
  /** From the shortest to the one that tells it from every other. */
  readonly names: readonly string[];
  /** Whether the shortest name is out of the question, even where nothing else wants it. */
  readonly long?: boolean;
  readonly guessed?: true;
  readonly steps: readonly Step[];
}

export function relationOver(name: string, steps: readonly Step[], aliases: readonly string[] = []): Relation {
  const { table: target } = steps.at(-1) as Step;
  return { name, aliases, target, many: steps.some((step) => step.many), steps };
}

/** Those that are neither guessed nor reversed, if any. The others must not make a clear name ambiguous. */
export function preferDeclared(relations: readonly Relation[]): readonly Relation[] {
  const declared = relations.filter(({ guessed, reversed }) => !guessed && !reversed);
  return declared.length > 0 ? declared : relations;
}

export function isMany(path: Path): boolean {
  return path.some((relation) => relation.many);
}

/**
 * The relations that foreign keys imply, by the key of the table that they start from. The declared keys are named
 * first and on their own, so a guessed key never takes or changes their names.
 */
export function findRelations({ tables }: Catalog): Map<string, Relation[]> {
  const pointingAt = new Map<string, [Table, ForeignKey][]>([...tables.keys()].map((key) => [key, []]));
  for (const child of tables.values()) {
    if (child.aliasOf === undefined)
      for (const key of distinctKeys(child)) pointingAt.get(key.target)?.push([child, key]);
  }
  const forward = ({ target, columns, targetColumns, validated }: ForeignKey): Step => {
    const table = tables.get(target) as Table;
    return { table, near: columns, far: targetColumns, many: false, ...(validated && { validated }) };
  };
  const backward = (child: Table, { columns, targetColumns, validated }: ForeignKey): Step => {
    return { table: child, near: targetColumns, far: columns, many: true, ...(validated && { validated }) };
  };
  const toOneName = (key: ForeignKey): string => parentName(key.columns, forward(key).table);

  const relationsOf = (table: Table): Relation[] => {
    const ownKey = table.aliasOf ?? table.key;
    const incoming = pointingAt.get(ownKey) ?? [];
    const toOne = distinctKeys(table).map((key): Candidate => {
      const names = [toOneName(key), `${forward(key).table.name}_by_${key.columns.join('_')}`];
      return { names, guessed: key.guessed, steps: [forward(key)] };
    });
    const toMany = incoming.map(([child, key]): Candidate => {
      const names = [child.name, `${child.name}_by_${toOneName(key)}`, `${child.name}_by_${key.columns.join('_')}`];
      return { names, long: child.key === ownKey, guessed: key.guessed, steps: [backward(child, key)] };
    });
    const manyToMany = incoming.flatMap(([junction, near]) =>
      partnersOf(junction, near).map((far): Candidate => {
        const { name } = forward(far).table;
        const via = `${name}_via_${junction.name}`;
        const names = [name, via, `${via}_by_${toOneName(near)}`];
        return { names, guessed: near.guessed ?? far.guessed, steps: [backward(junction, near), forward(far)] };
      }),
    );
    const ranks = [toOne, toMany, manyToMany];
    const declared = nameAll(ranks.map((rank) => rank.filter(({ guessed }) => !guessed)));
    const guessed = nameAll(
      ranks.map((rank) => rank.filter(({ guessed }) => guessed)),
      namesInUse(table, declared),
    );
    return [...declared, ...guessed.map((relation): Relation => ({ ...relation, guessed: true }))];
  };
  return new Map([...tables.values()].map((table) => [table.key, relationsOf(table)]));
}

/** The name of the to-one relation over these columns: `make` for `make_id`, and for several the parent table's. */
export function parentName([column = '', ...others]: readonly string[], parent: Table): string {
  return others.length > 0 ? parent.name : column.replace(/(?<=.)(_id|_ID|Id)$/, '');
}

/** What can already start a path from this table: a relation by any of its names, or a JSON column. */
export function namesInUse({ columns }: Table, relations: readonly Relation[]): string[] {
  return [
    ...relations.flatMap(({ name, aliases, target }) => [name, ...aliases, target.key]),
    ...columns.filter(({ type }) => hasKeys(type)).map(({ name }) => name),
  ];
}

/** A schema may declare the same foreign key twice. */
function distinctKeys(table: Table): ForeignKey[] {
  return [
    ...new Map(
      table.foreignKeys.map((key) => [JSON.stringify([key.columns, key.target, key.targetColumns]), key]),
    ).values(),
  ];
}

/** The foreign keys that make up a unique key of the junction together with `near`. */
function partnersOf(junction: Table, near: ForeignKey): ForeignKey[] {
  return distinctKeys(junction).filter((far) => {
    const both = new Set([...near.columns, ...far.columns]);
    const isBoth = (key: readonly string[]): boolean => key.length === both.size && key.every((name) => both.has(name));
    return !isBoth(near.columns) && !isBoth(far.columns) && [junction.primaryKey, ...junction.uniqueKeys].some(isBoth);
  });
}

/** Each gets its shortest name that no earlier rank has taken and none of its own rank wants too. */
function nameAll(ranks: readonly (readonly Candidate[])[], reserved: readonly string[] = []): Relation[] {
  const taken = new Set(reserved);
  return ranks.flatMap((rank) => {
    const wanted = new Map<string, number>();
    for (const name of rank.flatMap(({ names }) => [...new Set(names)])) wanted.set(name, (wanted.get(name) ?? 0) + 1);
    return rank.map(({ names, long, steps }) => {
      const free = names.slice(long ? 1 : 0).filter((name) => !taken.has(name) && wanted.get(name) === 1);
      // Only tables of one name in two schemas are left without a name of their own.
      const [name = `${(steps[0] as Step).table.schema}_${names.at(-1)}`, ...aliases] = free;
      taken.add(name);
      return relationOver(name, steps, aliases);
    });
  });
}

/** Whether the steps can reach one row in several ways, as two owners lead to the group that they share. */
export function canRepeat(steps: readonly Step[]): boolean {
  const firstMany = steps.findIndex((step) => step.many);
  return firstMany >= 0 && steps.slice(firstMany).some((step) => !step.many);
}
