import type { TypeKind } from './column-type.js';
import { parentFinder } from './key-names.js';
import { numbersLoadedRows } from './row-numbers.js';
import { type Catalog, type Column, columnOf, type ForeignKey, type Table } from './table.js';

/** A column that looks like a foreign key, though no constraint says so. */
export interface Guess {
  readonly child: Table;
  readonly column: Column;
  readonly parent: Table;
  /** The parent's primary key. */
  readonly key: Column;
}

const keyKinds: readonly TypeKind[] = ['integer', 'decimal', 'text', 'uuid', 'binary'];

/**
 * The columns whose name leads to exactly one table, and whose type is that of its key. The rows have not been looked
 * at: `service/guessed-relations.ts` does that.
 */
export function guessKeys({ tables }: Catalog): Guess[] {
  const all = [...tables.values()].filter(({ name, kind }) => kind !== 'foreign' && !name.startsWith('appsearch_'));
  const parentsOf = parentFinder(all);
  return all.flatMap((child) =>
    child.columns.flatMap((column): Guess | [] => {
      const isDeclared = child.foreignKeys.some(({ columns }) => columns.includes(column.name));
      if (isDeclared || !keyKinds.includes(column.type.kind)) return [];
      const [parent, ...others] = parentsOf(child, column);
      const key = parent && columnOf(parent, parent.primaryKey.join());
      if (!parent || !key || others.length > 0 || key === column || numbersLoadedRows(key)) return [];
      const agrees = key.type.kind === column.type.kind && key.type.ownCollation === column.type.ownCollation;
      return agrees ? { child, column, parent, key } : [];
    }),
  );
}

/** The catalog with these guesses among its foreign keys. */
export function withGuesses(catalog: Catalog, guesses: readonly Guess[]): Catalog {
  const tables = new Map(catalog.tables);
  for (const { child, column, parent, key } of guesses) {
    const table = tables.get(child.key) as Table;
    const guessed: ForeignKey = {
      columns: [column.name],
      target: parent.key,
      targetColumns: [key.name],
      guessed: true,
    };
    tables.set(table.key, { ...table, foreignKeys: [...table.foreignKeys, guessed] });
  }
  return { ...catalog, tables };
}
