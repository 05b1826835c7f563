import type { ColumnType } from './column-type.js';

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
  readonly nullable: boolean;
  readonly comment?: string;
}

export interface ForeignKey {
  readonly columns: readonly string[];
  /** The key of the table that it points to. */
  readonly target: string;
  readonly targetColumns: readonly string[];
  /** Set where the database guarantees that each key without a NULL has a parent row, and that the row can be read. */
  readonly validated?: true;
  /** Set where no constraint declares it, and it is taken from the column's name. */
  readonly guessed?: true;
}

export interface Table {
  /** The table's name, or `schema.table` off the search path. */
  readonly key: string;
  /** Set on the copy of a table that stands for a further model of it. `key` is then that model's, and this the table's. */
  readonly aliasOf?: string;
  readonly schema: string;
  readonly name: string;
  /** The words that labels leave out, since all tables start with them: "wp" for `wp_posts`. */
  readonly prefix?: string;
  /** `foreign` is also a partitioned table that has partitions on other servers. */
  readonly kind: 'table' | 'partitioned' | 'view' | 'materialized' | 'foreign';
  /** The columns that the connection's role may read, in the table's order. */
  readonly columns: readonly Column[];
  /** Empty where the table has none. */
  readonly primaryKey: readonly string[];
  /** The other unique keys on plain columns. */
  readonly uniqueKeys: readonly (readonly string[])[];
  readonly foreignKeys: readonly ForeignKey[];
  /** The columns of each full-text index, on an engine whose statements have to name them. */
  readonly wordIndexes?: readonly (readonly string[])[];
}

/** What an engine can do only with an extension, or not at all. */
export type Feature = 'patterns' | 'fulltext' | 'storedVectors' | 'similarity' | 'accents';

export interface Catalog {
  readonly tables: ReadonlyMap<string, Table>;
  readonly features: ReadonlySet<Feature>;
}

/** Whether statements name the table without its schema, so that the connection's search path decides which it is. */
export function isOnSearchPath({ key, aliasOf = key, name }: Pick<Table, 'key' | 'aliasOf' | 'name'>): boolean {
  return aliasOf === name;
}

/** Whether the column is part of the primary key or of a foreign key. */
export function isKeyColumn(table: Table, name: string): boolean {
  return table.primaryKey.includes(name) || isForeignKeyColumn(table, name);
}

export function isForeignKeyColumn({ foreignKeys }: Table, name: string): boolean {
  return foreignKeys.some(({ columns }) => columns.includes(name));
}

/** Whether no two rows can have the same values in these columns. */
export function isUnique({ primaryKey, uniqueKeys }: Table, columns: readonly string[]): boolean {
  return [primaryKey, ...uniqueKeys].some((key) => key.length > 0 && key.every((name) => columns.includes(name)));
}

export function columnOf(table: Table, name: string): Column | undefined {
  return table.columns.find((column) => column.name === name);
}
