/** How a value is read, compared and shown. A `timestamp` has no zone and an `instant` has one. */
export type TypeKind =
  | 'text'
  | 'integer'
  | 'decimal'
  | 'float'
  | 'boolean'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'instant'
  | 'interval'
  | 'enum'
  | 'uuid'
  | 'array'
  | 'json'
  | 'tsvector'
  | 'binary'
  | 'other';

export interface ColumnType {
  readonly kind: TypeKind;
  /** The engine's own name for the type, with domains resolved and without a length: `bigint`, `real`, `text[]`. */
  readonly native: string;
  /** Set on integers that a JavaScript number cannot hold, which are therefore handed out as strings. */
  readonly big?: boolean;
  /** An enum's values, in their order. */
  readonly values?: readonly string[];
  /** Set on an enum that the column holds through a domain. */
  readonly inDomain?: boolean;
  /** An array's element type. */
  readonly element?: ColumnType;
  /**
   * The collation to compare text under, where the column's own would give wrong answers: for every term,
   * or only for terms outside ASCII.
   */
  readonly collation?: { readonly name: string; readonly always: boolean };
  /** The column's own collation, where it decides which comparisons are allowed or can use an ordinary index. */
  readonly ownCollation?: string;
  /** Set on a date that stands for the period that it starts, as `month(…)` gives. */
  readonly period?: 'year' | 'quarter' | 'month' | 'week' | 'day';
  /** Of a range, the type of its bounds. Its kind is `other`, and an `element` test asks about the values inside it. */
  readonly bounds?: ColumnType;
  /** Set on a type that holds several ranges. */
  readonly multirange?: boolean;
  /** Set on network addresses, whose kind is `other`. `oneOf` and `range` tests compare an `ip` as an address. */
  readonly address?: 'ip' | 'mac';
  /** Set on a type that is not JSON but has keys that are searched in the same way, as `hstore` has. */
  readonly keyed?: boolean;
  /** Of a value inside JSON or an array, the `native` type of the column that holds it. */
  readonly holder?: string;
  /**
   * Which values under a JSON path make up an array. Only those of the element's type count. Where it is not set,
   * they are those of `lists`, of any type, as texts.
   * - `lists`: the elements of a list there, and what the path finds by looking through lists of objects.
   * - `objects`: only what it finds by looking through lists of objects, as `lines.sku` does, and no list's elements.
   * - `everywhere`: the value there and all that lie inside it, at any depth.
   */
  readonly reach?: 'lists' | 'objects' | 'everywhere';
  /** Set on a number inside JSON that may also be stored as a text of `plainNumber`'s form. */
  readonly fromText?: boolean;
}

/** A regular expression, for JavaScript and SQL alike. `02134` is a code and no number. */
export const plainNumber = '^-{0,1}(0|[1-9][0-9]{0,29})([.][0-9]{1,30}){0,1}$';

export function isNumeric({ kind }: ColumnType): boolean {
  return kind === 'integer' || kind === 'decimal' || kind === 'float';
}

export function isDated({ kind }: ColumnType): boolean {
  return kind === 'date' || kind === 'timestamp' || kind === 'instant';
}

/** Whether it is searched as its text. */
export function isTextual({ kind }: ColumnType): boolean {
  return kind === 'text' || kind === 'json' || kind === 'other';
}

export function isTextArray({ native }: ColumnType): boolean {
  return native === 'text[]' || native === 'character varying[]';
}

/**
 * Whether it holds several texts and its own text shows each of them plainly, so that one index serves a search for
 * any. Plain `json` does not: it keeps texts as they were written, with any letter escaped.
 */
export function hasSearchableText(type: ColumnType): boolean {
  return type.native === 'jsonb' || type.keyed === true || isTextArray(type);
}

/** Whether a key such as `data.size` can name a value inside it. */
export function hasKeys({ kind, keyed }: ColumnType): boolean {
  return kind === 'json' || keyed === true;
}

/** A type that no column has, for a value that is computed. */
export function typeOf(kind: TypeKind): ColumnType {
  return { kind, native: '' };
}
