import type { Attribute } from '../../registry/field.js';
import type { ColumnType, TypeKind } from '../../schema/column-type.js';
import type { Operand } from '../../sql/dialect.js';
import { join, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { insideJson } from './json.js';
import { literal, name } from './quoting.js';
import { asText } from './text.js';

const nativeTypes: Partial<Record<TypeKind, string>> = {
  integer: 'bigint',
  decimal: 'numeric',
  float: 'double precision',
  boolean: 'boolean',
  date: 'date',
  time: 'time',
  timestamp: 'timestamp',
  instant: 'timestamptz',
  interval: 'interval',
  uuid: 'uuid',
  binary: 'bytea',
};

/** The type that terms are cast to. Only names written here reach SQL. */
export function termType({ kind, native }: ColumnType): Sql {
  return verbatim(['smallint', 'integer', 'real'].includes(native) ? native : (nativeTypes[kind] ?? 'text'));
}

export function attributeOf(row: Sql, { name: column, type, jsonPath, expression }: Attribute): Sql {
  if (expression) {
    const pieces = expression.map((piece) =>
      typeof piece === 'string' ? verbatim(piece.replaceAll('?', '\\?')) : sql`${row}.${name(piece.name)}`,
    );
    return sql`(${join(pieces, '')})::${termType(type)}`;
  }
  const value = outOfDomain(sql`${row}.${name(column)}`, type);
  return jsonPath ? insideJson(value, jsonPath, type) : value;
}

/** PostgreSQL has no operators for a domain over an enum. */
export function outOfDomain(value: Sql, type: ColumnType): Sql {
  return type.inDomain ? sql`${value}::${nativeType(type)}` : value;
}

/** The type's name, which comes quoted from the catalog. */
export function nativeType({ native }: ColumnType): Sql {
  return verbatim(native.replaceAll('?', '\\?'));
}

/** The value in the type that its terms have. */
export function comparableOf({ value, type }: Operand): Sql {
  if (type.native === 'money') return sql`${value}::numeric`;
  return type.native === 'time with time zone' ? sql`${value}::time` : value;
}

export function outputOf(operand: Operand): Sql {
  const { value, type } = operand;
  if (type.element) {
    const element = outputOf({ value: sql`e`, type: type.element });
    return sql`(CASE WHEN ${value} IS NOT NULL THEN to_json(ARRAY(SELECT (${element})::text FROM (SELECT unnest(${value}) AS e) u)) END)`;
  }
  if (type.kind === 'instant') return sql`(${value} AT TIME ZONE 'UTC')`;
  return type.kind === 'other' || type.native === 'bpchar' || type.native === 'money' ? asText(operand) : value;
}

export function sortableOf(operand: Operand): Sql {
  const { kind, native, address, bounds } = operand.type;
  // A key inside JSON has no native type. It is jsonb, which orders numbers by value.
  const unordered =
    kind === 'array' ||
    (kind === 'json' && native !== '') ||
    (kind === 'other' && address !== 'ip' && !bounds && !native.endsWith('range'));
  return unordered ? sql`${operand.value}::text` : operand.value;
}

export function asKey(key: Operand, type: ColumnType): Sql {
  const { value } = key;
  // A foreign key may join columns of two collations, which a plain comparison refuses.
  const clash = key.type.ownCollation && type.ownCollation && key.type.ownCollation !== type.ownCollation;
  if (key.type.kind === type.kind) return clash ? sql`${value} COLLATE "default"` : value;
  if (type.kind === 'text') return sql`${value}::text`;
  if (key.type.kind !== 'text') return value;
  // The same column holds the ids of other tables, which may be of another type.
  const forms: Partial<Record<TypeKind, string>> = {
    integer: '^(0|-{0,1}[1-9][0-9]{0,18})$',
    uuid: '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$',
  };
  const form = forms[type.kind];
  if (!form) return sql`${value}::${termType(type)}`;
  const cast =
    type.kind === 'uuid'
      ? sql`${value}::uuid`
      : sql`CASE WHEN abs(${value}::numeric) <= 9223372036854775807 THEN ${value}::bigint END`;
  return sql`(CASE WHEN ${value} ~ ${literal(form)} THEN ${cast} END)`;
}
