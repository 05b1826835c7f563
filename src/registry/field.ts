import type { ColumnType } from '../schema/column-type.js';
import type { Path } from '../schema/relations.js';
import type { Column, Table } from '../schema/table.js';

/** A value of one row: a column, a key inside a JSON column, an expression over columns, or a formula. */
export interface Attribute {
  /** The column's or computed field's name. */
  readonly name: string;
  readonly type: ColumnType;
  readonly nullable: boolean;
  readonly jsonPath?: readonly string[];
  /** A computed field's SQL, cut at the columns that it names. */
  readonly expression?: readonly (string | Column)[];
  /** What a named formula reads, with paths that start at its row. A user needs the right to all of it. */
  readonly uses?: readonly Use[];
}

/** A value, or without an attribute a relation. */
export interface Use {
  readonly path: Path;
  readonly attribute?: Attribute;
}

/** An attribute of the rows that a path leads to. */
export interface Source {
  readonly path: Path;
  readonly attribute: Attribute;
}

export interface Choice {
  readonly value: string;
  readonly label: string;
}

export interface Field {
  readonly kind: 'field';
  /** From the model, in its canonical spelling. */
  readonly key: string;
  readonly label: string;
  /** Its label without the names of the relations that lead to it. */
  readonly ownLabel: string;
  /** The relations that all its sources lie behind. */
  readonly path: Path;
  /** Several for one label over several columns. */
  readonly sources: readonly [Source, ...Source[]];
  readonly type: ColumnType;
  /** Whether a record can be without a value. */
  readonly nullable: boolean;
  /** Whether it lies behind a to-many relation. */
  readonly many: boolean;
  readonly choices?: readonly Choice[];
  readonly description?: string;
}

/** A key that ends at a relation. */
export interface Link {
  readonly kind: 'link';
  readonly key: string;
  /** "Owners", "Make". */
  readonly label: string;
  /** The last relation's name for one row and for several, as in a sentence: "owner", "owners". */
  readonly singular: string;
  readonly plural: string;
  readonly path: Path;
  readonly target: Table;
  readonly many: boolean;
}

/** A column of the results that the configuration's method of this name fills. */
export interface Method {
  readonly kind: 'method';
  readonly key: string;
  readonly label: string;
}
