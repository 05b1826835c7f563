import type { ColumnType, TypeKind } from '../../schema/column-type.js';

/** A column's type as `information_schema` has it. */
export interface TypeRow {
  /** `int`, `enum`. */
  readonly name: string;
  /** `int(10) unsigned`, `enum('a','b')`. */
  readonly definition: string;
  readonly collation?: string;
  /** Whether the column is part of a primary or a foreign key. */
  readonly isKey: boolean;
}

/** No index holds more of a utf8mb4 text, so no key is longer. */
export const longestKey = 768;
/** The limit of CHAR, and the usual width of a VARCHAR. */
export const longestShortText = 255;

const kinds: readonly (readonly [RegExp, TypeKind])[] = [
  [/(char|text)$/, 'text'],
  [/^((tiny|small|medium|big)?int|year|bit)$/, 'integer'],
  [/^decimal$/, 'decimal'],
  [/^(float|double)$/, 'float'],
  [/^date$/, 'date'],
  [/^time$/, 'time'],
  [/^datetime$/, 'timestamp'],
  [/^timestamp$/, 'instant'],
  [/^uuid$/, 'uuid'],
  [/^json$/, 'json'],
  [/(binary|blob|vector)$/, 'binary'],
];

export function describeType({ name, definition, collation, isKey }: TypeRow): ColumnType {
  const width = Number(/\((\d+)/.exec(definition)?.[1] ?? 0);
  if (name === 'enum') return { kind: 'enum', native: name, values: valuesIn(definition) };
  if (name === 'set') {
    return { kind: 'array', native: name, element: { kind: 'enum', native: 'enum', values: valuesIn(definition) } };
  }
  if ((name === 'tinyint' || name === 'bit') && width === 1 && !isKey) return { kind: 'boolean', native: name };
  if (name === 'inet4' || name === 'inet6') return { kind: 'other', native: name, address: 'ip' };

  const kind = kinds.find(([names]) => names.test(name))?.[1] ?? 'other';
  if (kind === 'text') return { kind, native: name === 'varchar' ? varcharOf(width) : name, ownCollation: collation };
  if (name === 'double' && width > 0) return { kind, native: 'rounded double' };
  if (name === 'bigint' && definition.includes('unsigned')) return { kind, native: 'bigint unsigned', big: true };
  return { kind, native: name, ...((name === 'bigint' || (name === 'bit' && width > 53)) && { big: true }) };
}

function varcharOf(width: number): string {
  if (width > longestKey) return 'long varchar';
  return width > longestShortText ? 'medium varchar' : 'varchar';
}

export function isShortText({ native }: ColumnType): boolean {
  return native === 'char' || native === 'varchar';
}

/** Whether an index can hold only the start of it. */
export function isLongText({ native }: ColumnType): boolean {
  return /text$|^long varchar$/.test(native);
}

export function isSpatial({ native }: ColumnType): boolean {
  return /^geom|(point|linestring|polygon)$/.test(native);
}

function valuesIn(definition: string): string[] {
  const escapes: Readonly<Record<string, string>> = { n: '\n', r: '\r', 0: '\0' };
  return [...definition.matchAll(/'((?:[^'\\]|''|\\.)*)'/gs)].map(([, value = '']) =>
    value.replaceAll(/''|\\(.)/gs, (_, letter = "'") => escapes[letter] ?? letter),
  );
}
