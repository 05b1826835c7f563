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
}

export interface Table {
  /** The table's name, or `schema.table` off the search path. */
  readonly key: string;
  readonly schema: string;
  readonly name: string;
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

export function columnOf(table: Table, name: string): Column | undefined {
  return table.columns.find((column) => column.name === name);
}
