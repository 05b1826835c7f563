import type { TypeKind } from '../schema/column-type.js';
import type { ForeignKey, Table } from '../schema/table.js';

/** The kinds of column that a file can call for. */
export type NewKind = Exclude<TypeKind, 'interval' | 'enum' | 'uuid' | 'array' | 'tsvector' | 'other'>;

/** A column to be made, with what its values need. Each engine picks a type that holds them all. */
export interface NewColumn {
  readonly name: string;
  readonly kind: NewKind;
  readonly nullable: boolean;
  readonly comment?: string;
  /** It may become part of a key, and so needs a type that can be indexed. */
  readonly isKey: boolean;
  /** The most characters in a value, as it is written. */
  readonly longest: number;
  /** The most digits before a number's point. */
  readonly digits: number;
  /** The most digits after the point, of a number or of a time's seconds. */
  readonly decimals: number;
  /** Every number is to be shown with exactly `decimals`, as its source declares. */
  readonly hasFixedScale?: boolean;
  readonly hasInfinity?: boolean;
  /** The earliest and the latest year of its dates. */
  readonly years?: readonly [number, number];
}

export interface NewTable extends Pick<Table, 'key' | 'schema' | 'name' | 'primaryKey' | 'uniqueKeys'> {
  readonly columns: readonly NewColumn[];
  /** The primary key is none of `columns`, but one that the database numbers. */
  readonly hasCounter: boolean;
}

/** Makes tables during one load. */
export interface Creation {
  /** For each column of one table its SQL type, and the kind of that, which is another where the engine lacks one. */
  typesOf(columns: readonly NewColumn[]): (readonly [kind: NewKind, sqlType: string])[];
  /** Gives the statements that it ran. All rows must be in scratch tables by then, and none written yet. */
  create(table: NewTable): Promise<string[]>;
  /** Comes after all rows are written. A key that does not `hold` for every row is declared without a check. */
  addForeignKey(table: NewTable, key: ForeignKey, parent: NewTable, holds: boolean): Promise<string>;
  /** Removes the tables of a load that has failed, where a rollback does not. */
  undo(): Promise<void>;
}

/** The standard SQL of both engines, which differ in how they quote a name. */
export function ddlWriter(name: (identifier: string) => string, tableName: (table: NewTable) => string) {
  const listed = (columns: readonly string[]): string => `(${columns.map(name).join(', ')})`;
  return {
    /** What follows CREATE TABLE. `types` has the definition of each column, and `counter` that of a numbered key. */
    table(table: NewTable, types: readonly string[], counter: string): string {
      const lines = [
        ...(table.hasCounter ? [`${name(table.primaryKey[0] ?? '')} ${counter}`] : []),
        ...table.columns.map(
          (column, index) => `${name(column.name)} ${types[index]}${column.nullable ? '' : ' NOT NULL'}`,
        ),
        `PRIMARY KEY ${listed(table.primaryKey)}`,
        ...table.uniqueKeys.map((key) => `UNIQUE ${listed(key)}`),
      ];
      return `${tableName(table)} (\n  ${lines.join(',\n  ')}\n)`;
    },
    foreignKey: (table: NewTable, { columns, targetColumns }: ForeignKey, parent: NewTable): string =>
      `ALTER TABLE ${tableName(table)} ADD FOREIGN KEY ${listed(columns)} REFERENCES ${tableName(parent)} ${listed(targetColumns)}`,
  };
}
