import type { Condition } from '../schema/condition.js';
import type { Path } from '../schema/relations.js';
import type { Column, ColumnType, Table } from '../schema/table.js';
import type { FilterOptions, ModelSearch } from './model-search.js';

/** A value of one row: a column, a key inside a JSON column, or an expression over columns. */
export interface Attribute {
  /** The column's or computed field's name. */
  readonly name: string;
  readonly type: ColumnType;
  readonly nullable: boolean;
  readonly jsonPath?: readonly string[];
  /** A computed field's SQL, cut at the columns that it names. */
  readonly expression?: readonly (string | Column)[];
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

export interface KeywordField {
  readonly field: Field;
  readonly match: 'contains' | 'starts_with' | 'eq' | 'search' | 'matches';
}

export type Weight = 'A' | 'B' | 'C' | 'D';

/** The text of a record that full-text search matches and ranks. */
export interface Document {
  readonly table: Table;
  readonly parts: readonly { readonly field: Field; readonly weight: Weight }[];
  readonly language: string;
  /** The column that holds it ready-made. */
  readonly stored?: string;
}

/** A copy of some of a model's text in a search server, which then answers its keywords. */
export interface KeywordIndex {
  /** All are searched. Records are put in the first. */
  readonly names: readonly [string, ...string[]];
  /** The primary key, which is one integer. */
  readonly key: Field;
  readonly fields: readonly { readonly field: Field; readonly weight: number }[];
  /** What it can filter, sort and group by. */
  readonly attributes: readonly Field[];
  readonly language: string;
  readonly ignoreAccents: boolean;
}

export type Filter = { readonly name: string; readonly label: string } & (
  | { readonly kind: 'fixed'; readonly where: Condition | string }
  /** `link` is set where the field is the key of a related record. */
  | { readonly kind: 'exact'; readonly field: Field; readonly link?: Link }
  | {
      readonly kind: 'prepared';
      readonly type: ColumnType;
      readonly choices?: readonly Choice[];
      readonly prepare: NonNullable<FilterOptions['prepare']>;
    }
);

export interface SortKey {
  readonly field: Field;
  readonly descending: boolean;
}

/** A configuration that has been checked against the catalog. It is the same for every user. */
export interface Model {
  readonly key: string;
  /** With the configured primary key, if there is one. */
  readonly table: Table;
  /** "Cars". */
  readonly label: string;
  /** As in a sentence: "car", "cars". */
  readonly singular: string;
  readonly plural: string;
  readonly configuration: ModelSearch;
  /** Whether every path of up to four relations is a field, not just the declared ones. */
  readonly open: boolean;
  /** In the menu's order. */
  readonly searchFields: readonly (Field | Link)[];
  readonly displayFields: readonly (Field | Method)[];
  readonly keywordFields: readonly KeywordField[];
  readonly document?: Document;
  readonly keywordIndex?: KeywordIndex;
  readonly filters: readonly Filter[];
  readonly ordering: readonly SortKey[];
}
