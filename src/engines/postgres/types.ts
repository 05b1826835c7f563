import { type ColumnType, isDated, isNumeric, type TypeKind } from '../../schema/column-type.js';

/** A row of `pg_type`. */
export interface TypeRow {
  readonly oid: number;
  readonly name: string;
  readonly native: string;
  /** What a domain stands on, else 0. */
  readonly base: number;
  readonly element: number | null;
  readonly values: readonly string[] | null;
  /** The type of a range's bounds. */
  readonly bounds?: number | null;
  readonly multirange?: boolean;
}

const kinds = new Map<string, TypeKind>(
  Object.entries({
    text: 'text',
    varchar: 'text',
    bpchar: 'text',
    name: 'text',
    citext: 'text',
    int2: 'integer',
    int4: 'integer',
    int8: 'integer',
    numeric: 'decimal',
    money: 'decimal',
    float4: 'float',
    float8: 'float',
    bool: 'boolean',
    date: 'date',
    time: 'time',
    timetz: 'time',
    timestamp: 'timestamp',
    timestamptz: 'instant',
    interval: 'interval',
    uuid: 'uuid',
    json: 'json',
    jsonb: 'json',
    tsvector: 'tsvector',
    bytea: 'binary',
  } as const),
);

/** What is known of some types besides their kind. */
const traits = new Map<string, Partial<ColumnType>>([
  ['int8', { big: true }],
  ['inet', { address: 'ip' }],
  ['cidr', { address: 'ip' }],
  ['macaddr', { address: 'mac' }],
  ['macaddr8', { address: 'mac' }],
  ['hstore', { keyed: true }],
]);

export function describeType(oid: number, types: ReadonlyMap<number, TypeRow>): ColumnType {
  const row = types.get(oid);
  if (!row) return { kind: 'other', native: 'text' };
  if (row.base) {
    const base = describeType(row.base, types);
    return base.kind === 'enum' ? { ...base, inDomain: true } : base;
  }
  // A cast to plain `character` would cut the text to one letter.
  const native = row.name === 'bpchar' ? 'bpchar' : row.native;
  if (row.values) return { kind: 'enum', native, values: row.values };
  if (row.element) {
    const element = describeType(row.element, types);
    return { kind: element.kind === 'binary' ? 'binary' : 'array', native: `${element.native}[]`, element };
  }
  const bounds = row.bounds ? describeType(row.bounds, types) : undefined;
  if (bounds && (isNumeric(bounds) || isDated(bounds) || bounds.kind === 'time')) {
    return { kind: 'other', native, bounds, ...(row.multirange && { multirange: true }) };
  }
  return { kind: kinds.get(row.name) ?? 'other', native, ...traits.get(row.name) };
}
