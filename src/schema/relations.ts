import type { Catalog, ForeignKey, Table } from './table.js';

/** One join: from a near row to the rows of `table` that it is linked with. */
export interface Step {
  readonly table: Table;
  readonly near: readonly string[];
  readonly far: readonly string[];
  /** Whether it can reach several rows. */
  readonly many: boolean;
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
}

export type Path = readonly Relation[];

interface Candidate {
  /** From the shortest to the one that tells it from every other. */
  readonly names: readonly string[];
  /** Whether the shortest name is out of the question, even where nothing else wants it. */
  readonly long?: boolean;
  readonly steps: readonly Step[];
}

export function relationOver(name: string, steps: readonly Step[], aliases: readonly string[] = []): Relation {
  const { table: target } = steps.at(-1) as Step;
  return { name, aliases, target, many: steps.some((step) => step.many), steps };
}

export function isMany(path: Path): boolean {
  return path.some((relation) => relation.many);
}

/** The relations that foreign keys imply, by the key of the table that they start from. */
export function findRelations({ tables }: Catalog): Map<string, Relation[]> {
  const pointingAt = new Map<string, [Table, ForeignKey][]>([...tables.keys()].map((key) => [key, []]));
  for (const child of tables.values()) {
    for (const key of distinctKeys(child)) pointingAt.get(key.target)?.push([child, key]);
  }
  const forward = (key: ForeignKey): Step => {
    return { table: tables.get(key.target) as Table, near: key.columns, far: key.targetColumns, many: false };
  };
  const backward = (child: Table, key: ForeignKey): Step => {
    return { table: child, near: key.targetColumns, far: key.columns, many: true };
  };
  const toOneName = (key: ForeignKey): string => {
    const [column = '', ...others] = key.columns;
    return others.length > 0 ? forward(key).table.name : column.replace(/(?<=.)(_id|_ID|Id)$/, '');
  };

  const relationsOf = (table: Table): Relation[] => {
    const incoming = pointingAt.get(table.key) ?? [];
    const toOne = distinctKeys(table).map((key): Candidate => {
      return {
        names: [toOneName(key), `${forward(key).table.name}_by_${key.columns.join('_')}`],
        steps: [forward(key)],
      };
    });
    const toMany = incoming.map(([child, key]): Candidate => {
      const names = [child.name, `${child.name}_by_${toOneName(key)}`, `${child.name}_by_${key.columns.join('_')}`];
      return { names, long: child === table, steps: [backward(child, key)] };
    });
    const manyToMany = incoming.flatMap(([junction, near]) =>
      partnersOf(junction, near).map((far): Candidate => {
        const { name } = forward(far).table;
        const via = `${name}_via_${junction.name}`;
        return { names: [name, via, `${via}_by_${toOneName(near)}`], steps: [backward(junction, near), forward(far)] };
      }),
    );
    return nameAll([toOne, toMany, manyToMany]);
  };
  return new Map([...tables.values()].map((table) => [table.key, relationsOf(table)]));
}

/** A schema may declare the same foreign key twice. */
function distinctKeys(table: Table): ForeignKey[] {
  return [...new Map(table.foreignKeys.map((key) => [JSON.stringify(key), key])).values()];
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
function nameAll(ranks: readonly (readonly Candidate[])[]): Relation[] {
  const taken = new Set<string>();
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
