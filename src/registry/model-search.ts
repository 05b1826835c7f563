import type { Request } from 'express';
import type { Knex } from 'knex';
import type { Condition, Scalar } from '../schema/condition.js';

/** A record's columns by name, with values as the JSON API writes them. */
export type Row = Readonly<Record<string, unknown>>;

/** What every hook is given. */
export interface SearchContext<User = unknown> {
  /** Absent when code runs a search itself. */
  readonly request?: Request;
  /** What the option `getUser` gave, by default `request.user`. Absent for a visitor who is not logged in. */
  readonly user?: User;
}

// Class properties are inferred without literal types or tuples, so these types are wider than what start-up accepts.

/** `'year'`, `['Label', 'year']`, `['Label', ['first_name', 'last_name']]` or `{ relation: [entries] }`. */
export type FieldEntry =
  string | readonly (string | readonly string[])[] | { readonly [relation: string]: readonly FieldEntry[] | undefined };

/** One entry of a model's `relations`. */
export interface RelationOptions {
  /** The related table, or a model of it. Alone, it renames the one relation that leads there. */
  readonly table?: string;
  /** The junction table of a many-to-many relation. */
  readonly through?: string;
  /** This table's columns, or with `through` the junction's columns that point here. */
  readonly from?: string | readonly string[];
  /** The related table's columns, or with `through` the junction's columns that point there. */
  readonly to?: string | readonly string[];
  /**
   * A type column and an id column. With `table` and `value` they lie in that table and point here.
   * With `targets` they lie in this table.
   */
  readonly generic?: {
    /** The column that says which table a row points to. */
    readonly type: string;
    /** The column that holds the key in that table. */
    readonly id: string;
    /** What the type column holds for this table. By default the table's name. */
    readonly value?: string | number;
    /** For each table that a row can point to, its value in the type column. */
    readonly targets?: Readonly<Record<string, string | number>>;
  };
}

/** A computed field that is written in SQL. */
export interface ComputedFieldOptions {
  /** An SQL expression, with this table's columns in braces: `{price} * 1.2`. */
  readonly sql: string;
  /** `text`, `integer`, `decimal`, `float`, `boolean`, `date`, `time`, `timestamp`, `instant` or `interval`. */
  readonly type: string;
  /** By default the field's name in words. */
  readonly label?: string;
}

/** A computed field that is written as a formula. It sees only the rows that the user may see. */
export interface FormulaFieldOptions {
  /** Such as `sum(invoices: total)` or `price * quantity`. */
  readonly formula: string;
  /** By default the field's name in words. */
  readonly label?: string;
}

/** A named filter. It has exactly one of `where`, `field` and `prepare`. */
export interface FilterOptions {
  /** By default the filter's name in words. */
  readonly label?: string;
  /** A fixed condition: a `Condition`, or one written in the text syntax. */
  readonly where?: object | string;
  /** An exact match on this field. A relation's key offers a menu of its records. */
  readonly field?: string;
  /** The type of the value that `prepare` gets, as for computed fields. By default `text`. */
  readonly type?: string;
  /** The values to offer, each with its label. */
  readonly choices?: Readonly<Record<string, string>>;
  /** Turns the value that the user gave into a condition. */
  prepare?(value: Scalar, context: SearchContext): Condition | Promise<Condition>;
}

/** A model's `fulltext`. */
export interface FulltextOptions {
  /** This table's text columns, each with a weight from `A` (highest) to `D`. A list weighs them all the same. */
  readonly fields: Readonly<Record<string, string>> | readonly string[];
  /** By default `english`. */
  readonly language?: string;
  /** A `tsvector` column that the database keeps current from those fields. */
  readonly column?: string;
}

/** A model's `keywordIndex`. */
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

/**
 * Says how one table may be searched. Every setting and hook is optional.
 *
 * @example
 * class CarSearch extends ModelSearch {
 *   searchFields = ['year', 'nickname', { make: ['name'] }];
 *   displayFields = ['nickname', 'year', ['Make', 'make.name']];
 * }
 * search.register('cars', CarSearch);
 */
export class ModelSearch {
  /**
   * What one record is called inside a sentence. By default the table's name in the singular.
   * @example verboseName = 'vehicle';
   */
  declare verboseName?: string;
  /**
   * What several records are called, and the model's label in the menu. By default the plural of `verboseName`.
   * @example verboseNamePlural = 'staff';
   */
  declare verboseNamePlural?: string;
  /**
   * The column or columns that identify a record, for views and sharded tables, whose key the catalog does not know.
   * @example primaryKey = ['region', 'number'];
   */
  declare primaryKey?: string | readonly string[];
  /**
   * Renames relations, and declares those that the catalog lacks. Foreign keys need no entry.
   * @example relations = { owners: { through: 'car_owners' }, make: { table: 'makes', from: 'make_id' } };
   */
  declare relations?: Readonly<Record<string, RelationOptions>>;
  /**
   * Fields that the database works out, from a formula or from SQL. They are searched, shown and sorted like columns.
   * @example
   * computedFields = { spent: { formula: 'sum(invoices: total)' }, shout: { sql: 'upper({name})', type: 'text' } };
   */
  declare computedFields?: Readonly<Record<string, ComputedFieldOptions | FormulaFieldOptions>>;
  /**
   * Columns to leave out of the default `searchFields`, `displayFields`, keywords and record name, as secrets are.
   * @example exclude = ['salary', 'internal_notes'];
   */
  declare exclude?: readonly string[];
  /**
   * The fields that conditions can use, in the menu's order. No other path can be searched. By default the table's
   * own columns, without secrets and binary data.
   * @example
   * searchFields = ['year', ['Name', 'nickname'], { owners: ['username', ['Owner', ['first_name', 'last_name']]] }];
   */
  declare searchFields?: readonly FieldEntry[];
  /**
   * The columns of the results: fields, paths, or names of this class's methods, which get the `Row`. By default the
   * table's own columns, without secrets and binary data.
   * @example displayFields = ['nickname', ['Make', 'make.name'], 'age'];
   */
  declare displayFields?: readonly FieldEntry[];
  /**
   * Where the keyword box looks: keys, each plain (substring) or written `^starts`, `=equals`, `@full text` or
   * `/pattern/`. By default the texts, choices, lists and identifiers among `searchFields`, and the names shown for
   * their foreign keys.
   * @example keywordFields = ['^nickname', '=id', '@story', 'owners.last_name'];
   */
  declare keywordFields?: readonly string[];
  /**
   * Text columns that keywords search as one document, ranked by relevance.
   * @example fulltext = { fields: { title: 'A', body: 'B' }, language: 'english' };
   */
  declare fulltext?: FulltextOptions;
  /**
   * Has the `keywordEngine` answer this model's keywords, in place of `keywordFields` and `fulltext`.
   * @example keywordIndex = { fields: { title: 10, body: 1 }, attributes: ['year'] };
   */
  declare keywordIndex?: KeywordIndexOptions;
  /**
   * Named conditions that the page offers beside the form.
   * @example filters = { classic: { where: 'year < 1980' }, make: { field: 'make' } };
   */
  declare filters?: Readonly<Record<string, FilterOptions>>;
  /**
   * For a field's key, the label of each value that it can hold. The page offers them as a menu.
   * @example choices = { fuel: { P: 'Petrol', D: 'Diesel' } };
   */
  declare choices?: Readonly<Record<string, Readonly<Record<string, string>>>>;
  /**
   * For a field's key, a line of help. By default the column's comment.
   * @example descriptions = { year: 'The year of first registration' };
   */
  declare descriptions?: Readonly<Record<string, string>>;
  /**
   * The columns that name a record, on its page and wherever a foreign key points to it. By default the likeliest text
   * column that the user may see.
   * @example nameFields = ['first_name', 'last_name'];
   */
  declare nameFields?: readonly string[];
  /**
   * The default order: sort keys, with `-` for descending. By default the primary key.
   * @example ordering = ['-year', 'make.name'];
   */
  declare ordering?: readonly string[];
  /** Refuses a search with no condition and no keyword, which would list every record. */
  declare requireCondition?: boolean;
  /** Makes "Bjork" find "Björk" in this model. By default as the option of the same name says. */
  declare ignoreAccents?: boolean;
  /** `false` turns off the page and the API route that show one record with its related records. */
  declare recordPage?: boolean;
  /**
   * `true` registers the table for its guards alone. They hold wherever a relation reaches it, but it is not in the
   * menu and cannot be searched by itself.
   */
  declare guardOnly?: boolean;

  /**
   * Whether this user may see the model at all, also through relations.
   * @example hasPermission({ user }: SearchContext<User>) { return user?.isStaff === true; }
   */
  hasPermission?(context: SearchContext): boolean | Promise<boolean>;
  /**
   * Whether this user may see a field or relation, given its key. It must answer at once, not with a promise.
   * @example hasFieldPermission(field: string, { user }: SearchContext<User>) { return field !== 'price' || !!user; }
   */
  hasFieldPermission?(field: string, context: SearchContext): boolean;
  /**
   * Narrows `builder` to the rows that exist for this user, also through relations. A builder that is left as it is
   * means all rows, so narrow it for a visitor who is not logged in too. Returning any other object is an error.
   * @example
   * getQueryset(builder: Knex.QueryBuilder, { user }: SearchContext<User>) {
   *   if (user) builder.where('tenant_id', user.tenantId);
   *   else builder.whereRaw('false');
   * }
   */
  getQueryset?(builder: Knex.QueryBuilder, context: SearchContext): unknown;
  /**
   * Where a record links to, in place of its record page.
   * @example getAbsoluteUrl(car: Row) { return `/cars/${car.id}`; }
   */
  getAbsoluteUrl?(row: Row, context: SearchContext): string | null | undefined;
  /**
   * Keys of related fields or relations to add to the row that methods get.
   * @example getSelectRelatedFields() { return ['make.name']; }
   */
  getSelectRelatedFields?(context: SearchContext): readonly string[];
  /**
   * Values, by column key, to show in place of the record's own.
   * @example getObjectData(car: Row) { return { nickname: car.nickname ?? 'Unnamed' }; }
   */
  getObjectData?(row: Row, context: SearchContext): Row | Promise<Row>;
}
