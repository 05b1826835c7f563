import { createHash } from 'node:crypto';
import type { Field } from '../../registry/field.js';
import type { KeywordIndex } from '../../registry/model.js';
import type { ColumnType } from '../../schema/column-type.js';
import type { Cell } from '../session.js';

// What stands in an index is a stored format: after a change here every index must be filled again.

/** The attribute that holds the time at which a record was put, in milliseconds. */
export const putAt = 'appsearch_put';

const highest = 2n ** 63n - 1n;
/** Sphinx has no NULL, so one value of each kind stands for it. Both sort first. */
export const noNumber = String(-highest);
const noText = '\u0001';
/** Document ids start at 1, so the highest ones stand for the keys from 0 down. */
const borrowedIds = 2n ** 32n;

const reserved =
  /^(and|as|by|div|facet|false|from|id|in|is|limit|mod|not|null|or|order|select|true|count|weight|group|match|option|where|appsearch_.*)$/;

/** Sphinx cannot quote a name, so one that it would not take is replaced by one that it will. */
export function nameOf(name: string): string {
  if (/^[a-z][a-z0-9_]*$/.test(name) && !reserved.test(name)) return name;
  const letters = name.toLowerCase().replaceAll(/[^a-z0-9]+/g, '_');
  return `x_${letters}_${createHash('sha256').update(name).digest('hex').slice(0, 6)}`;
}

/** A column can be both a field and an attribute, and Sphinx wants two names for that. */
export function attributeOf({ key }: Field): string {
  return `${nameOf(key)}_value`;
}

/** The real-time index of each server. With several servers, the model's own name is that of the distributed one. */
export function partOf({ names: [name] }: KeywordIndex, servers: number): string {
  return servers > 1 ? `${nameOf(name)}_part` : nameOf(name);
}

export function quote(text: string): string {
  return `'${text.replaceAll('\0', ' ').replaceAll(/['\\]/g, '\\$&')}'`;
}

export function idOf(key: string): bigint {
  const number = BigInt(key);
  if (number <= -borrowedIds || number > highest - borrowedIds) throw new Error(`Sphinx cannot hold the key ${key}.`);
  return number > 0n ? number : highest + number;
}

export function keyOf(id: string | number | undefined): string {
  const number = BigInt(id ?? 0);
  return String(number > highest - borrowedIds ? number - highest : number);
}

export function isText({ kind }: ColumnType): boolean {
  return kind === 'text' || kind === 'enum' || kind === 'uuid';
}

/** An attribute's value as a literal. Whatever is not text becomes a 64-bit integer that sorts as the value does. */
export function literalOf({ type }: Field, value: Cell): string {
  if (isText(type)) return quote(value === null ? noText : value.normalize('NFC').toLowerCase());
  const number = value === null ? undefined : integerOf(type, value);
  if (number === undefined) return noNumber;
  return String(number > highest ? highest : number <= -highest ? 1n - highest : number);
}

function integerOf({ kind }: ColumnType, text: string): bigint | undefined {
  if (kind === 'integer') return BigInt(text);
  if (kind === 'boolean') return /^(f|0$)/.test(text) ? 0n : 1n;
  if (kind === 'decimal' || kind === 'float') return Number.isNaN(Number(text)) ? undefined : bitsOf(Number(text));

  const [, day, time = '00:00:00', fraction = ''] = /^(\d{4}-\d\d-\d\d)(?: ([\d:]{8})\.?(\d*))?$/.exec(text) ?? [];
  const milliseconds = Date.parse(`${day}T${time}Z`);
  if (Number.isNaN(milliseconds)) return /^-|BC$/.test(text) ? -highest : highest;
  return BigInt(milliseconds) * 1000n + BigInt(fraction.padEnd(6, '0').slice(0, 6));
}

/** Sphinx's own floats keep seven digits, too few for a price. The bits of a positive double sort as it does. */
function bitsOf(number: number): bigint {
  const [bits = 0n] = new BigInt64Array(Float64Array.of(Math.abs(number)).buffer);
  return number < 0 ? -bits : bits;
}
