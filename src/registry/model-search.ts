import type { Request } from 'express';
import type { Knex } from 'knex';
import type { Condition, Scalar } from '../schema/condition.js';

/** A record's columns by name, with values as the JSON API writes them. */
export type Row = Readonly<Record<string, unknown>>;

/** What every hook is given. There is no request when code runs a search itself. */
export interface SearchContext<User = unknown> {
  readonly request?: Request;
  readonly user?: User;
}

// Class properties are inferred without literal types or tuples, so these types are wider than what start-up accepts.

/** `'year'`, `['Label', 'year']`, `['Label', ['first_name', 'last_name']]` or `{ relation: [entries] }`. */
export type FieldEntry =
  string | readonly (string | readonly string[])[] | { readonly [relation: string]: readonly FieldEntry[] | undefined };

export interface RelationOptions {
  /** The related table. Alone, it renames the one relation that leads there. */
  readonly table?: string;
  /** The junction table of a many-to-many relation. */
  readonly through?: string;
  /** This table's columns, or with `through` the junction's columns that point here. */
  readonly from?: string | readonly string[];
  /** The related table's columns, or with `through` the junction's columns that point there. */
  readonly to?: string | readonly string[];
  /**
   * A type column and an id column. With `table` and `value` they lie in that table and point here.
   * With `targets`, which maps each table to its value in the type column, they lie in this table.
   */
  readonly generic?: {
    readonly type: string;
    readonly id: string;
    readonly value?: string | number;
    readonly targets?: Readonly<Record<string, string | number>>;
  };
}

export interface ComputedFieldOptions {
  /** An SQL expression, with this table's columns in braces: `{price} * 1.2`. */
  readonly sql: string;
  /** `text`, `integer`, `decimal`, `float`, `boolean`, `date`, `time`, `timestamp`, `instant` or `interval`. */
  readonly type: string;
  readonly label?: string;
}

/** A named filter has exactly one of `where`, `field` and `prepare`. */
export interface FilterOptions {
  readonly label?: string;
  /** A fixed condition: a `Condition`, or one written in the text syntax. */
  readonly where?: object | string;
  /** An exact match on this field. A relation's key offers a menu of its records. */
  readonly field?: string;
  /** The type of the value that `prepare` gets, as for computed fields. By default `text`. */
  readonly type?: string;
  readonly choices?: Readonly<Record<string, string>>;
  prepare?(value: Scalar, context: SearchContext): Condition | Promise<Condition>;
}

export interface FulltextOptions {
  /** This table's text columns, each with a weight from `A` (highest) to `D`. A list weighs them all the same. */
  readonly fields: Readonly<Record<string, string>> | readonly string[];
  /** By default `english`. */
  readonly language?: string;
  /** A `tsvector` column that the database keeps current from those fields. */
  readonly column?: string;
}

export interface KeywordIndexOptions {
  /** This table's text columns and computed fields, each with a whole number as its weight. */
  readonly fields: Readonly<Record<string, number>> | readonly string[];
  /** The columns and computed fields that the index can filter, sort and group by. */
  readonly attributes?: readonly string[];
  /** By default the model's key. Of several, all are searched and the first is filled. */
  readonly name?: string | readonly string[];
  /** By default that of `fulltext`, else `english`. */
  readonly language?: string;
}

/** Says how one table may be searched. Every property and hook is optional. */
export class ModelSearch {
  declare verboseName?: string;
  declare verboseNamePlural?: string;
  /** For views and sharded tables, whose key the catalog does not know. */
  declare primaryKey?: string | readonly string[];
  declare relations?: Readonly<Record<string, RelationOptions>>;
  declare computedFields?: Readonly<Record<string, ComputedFieldOptions>>;
  declare searchFields?: readonly FieldEntry[];
  declare displayFields?: readonly FieldEntry[];
  /** Keys, each plain (substring) or written `^starts`, `=equals`, `@full text` or `/pattern/`. */
  declare keywordFields?: readonly string[];
  declare fulltext?: FulltextOptions;
  /** Has the `keywordEngine` answer this model's keywords, in place of `keywordFields` and `fulltext`. */
  declare keywordIndex?: KeywordIndexOptions;
  declare filters?: Readonly<Record<string, FilterOptions>>;
  /** For a field's key, the label of each value that it can hold. */
  declare choices?: Readonly<Record<string, Readonly<Record<string, string>>>>;
  /** For a field's key, a line of help. By default the column's comment. */
  declare descriptions?: Readonly<Record<string, string>>;
  /** The columns that name a record where another table points to it. */
  declare nameFields?: readonly string[];
  /** Sort keys, with `-` for descending. */
  declare ordering?: readonly string[];
  /** Refuse to list every record. */
  declare requireCondition?: boolean;
  declare ignoreAccents?: boolean;

  hasPermission?(context: SearchContext): boolean | Promise<boolean>;
  /** Asked for each field and relation by its key. It must answer at once, not with a promise. */
  hasFieldPermission?(field: string, context: SearchContext): boolean;
  /** Narrows `builder` to the rows that exist for this user. Returning another builder is an error. */
  getQueryset?(builder: Knex.QueryBuilder, context: SearchContext): unknown;
  /** Where the first column links to. */
  getAbsoluteUrl?(row: Row, context: SearchContext): string | null | undefined;
  /** Keys of related fields or relations to add to the row that methods get. */
  getSelectRelatedFields?(context: SearchContext): readonly string[];
  /** Values, by column key, to show in place of the record's own. */
  getObjectData?(row: Row, context: SearchContext): Row | Promise<Row>;
}
