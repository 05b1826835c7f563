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
}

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

/** A type that no column has, for a value that is computed. */
export function typeOf(kind: TypeKind): ColumnType {
  return { kind, native: '' };
}
