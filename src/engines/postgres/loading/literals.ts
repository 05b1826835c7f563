import { createRequire } from 'node:module';
import type { ColumnType } from '../../../schema/column-type.js';
import type { Datum } from '../../loading.js';
import type { Cell } from '../../session.js';

const special = /[\\\t\n\r]/;
const escapes: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const textArray: number = 1009;
let parseArray: ((text: string) => unknown) | undefined;

/** Rows in the text format of COPY. */
export function copyText(rows: readonly (readonly Datum[])[]): string {
  return `${rows.map((row) => row.map(copyField).join('\t')).join('\n')}\n`;
}

function copyField(datum: Datum): string {
  if (datum === null) return '\\N';
  const text = typeof datum === 'string' ? datum : element(datum);
  return special.test(text) ? text.replace(/[\\\t\n\r]/g, (character) => escapes[character] ?? '') : text;
}

function element(datum: Datum): string {
  if (datum === null) return 'NULL';
  return typeof datum === 'string' ? `"${datum.replace(/["\\]/g, '\\$&')}"` : `{${datum.map(element).join(',')}}`;
}

/** An array that does not count from 1 starts with its bounds, which a list cannot hold. */
export function arrayElements(text: string): readonly Datum[] | undefined {
  // Loaded on first use, so that importing the package does not load the driver.
  parseArray ??= (createRequire(import.meta.url)('pg') as typeof import('pg')).types.getTypeParser(textArray);
  const elements = text.startsWith('{') ? parseArray?.(text) : undefined;
  return Array.isArray(elements) ? elements : undefined;
}

export function objectLiteral({ native }: ColumnType, object: Readonly<Record<string, Cell>>): string | undefined {
  if (/(^|\.)hstore$/.test(native)) {
    return Object.entries(object)
      .map(([key, value]) => `${element(key)}=>${element(value)}`)
      .join(',');
  }
  if (!native.endsWith('range')) return undefined;
  if (object.empty === 'true') return 'empty';
  const { bounds, lower, upper } = object;
  return bounds ? `${bounds[0]}${lower ? element(lower) : ''},${upper ? element(upper) : ''}${bounds[1]}` : undefined;
}
