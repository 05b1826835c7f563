import type { ColumnType } from '../schema/column-type.js';
import type { Condition } from '../schema/condition.js';
import type { Table } from '../schema/table.js';
import type { Choice, Field, Link, Method } from './field.js';
import type { FilterOptions, ModelSearch } from './model-search.js';

export interface KeywordField {
  readonly field: Field;
  readonly match: 'contains' | 'starts_with' | 'eq' | 'search' | 'matches';
  /** Set on `eq` for a key or a reference number: a keyword that equals it singles the record out. */
  readonly identifies?: true;
  /** Set where the field is searched because it is the name shown for this relation's foreign key. */
  readonly nameOf?: Link;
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
  /** Whether its records have a page of their own. */
  readonly recordPage: boolean;
  /** In the menu's order. */
  readonly searchFields: readonly (Field | Link)[];
  readonly displayFields: readonly (Field | Method)[];
  readonly keywordFields: readonly KeywordField[];
  readonly document?: Document;
  readonly keywordIndex?: KeywordIndex;
  readonly filters: readonly Filter[];
  readonly ordering: readonly SortKey[];
}
