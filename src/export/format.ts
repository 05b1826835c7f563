import type { Readable } from 'node:stream';
import type { Search } from '../query/search.js';
import type { Field, Method } from '../registry/field.js';
import type { ResultRow } from '../results/rows/projection.js';
import { jsonText } from './json-text.js';

/** The text of one file, piece by piece. */
export interface Encoder {
  readonly head: string;
  /** In pieces, where the text would be very long. */
  rows(rows: readonly ResultRow[]): string | Iterable<string>;
  readonly tail: string;
  /** Ends a file that failed, where the lack of its tail would not show. */
  readonly brokenTail?: string;
  /** Wraps the text in a container. */
  pack?(text: Readable): Readable;
}

export interface Format {
  readonly contentType: string;
  readonly mostRows?: number;
  encoderFor(search: Search): Encoder;
}

/** A value as the text of one cell. A list shows with commas, as on the page. */
export function cellText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value === null || value === undefined) return '';
  if (Array.isArray(value) && !value.some(isStructure)) return value.map(cellText).join(', ');
  if (value instanceof Date) return value.toJSON() ?? '';
  return isStructure(value) ? jsonText(value) : String(value);
}

// What would not come back from a list with commas as the same element.
const unfitForList = /^$|^[\s[{]|[,;]/;

/** Writes a column's values so that `loaddata` reads the same from them. Gives `undefined` where `cellText` does. */
export function exactTextWriter(column: Field | Method): ((value: unknown) => string) | undefined {
  if (column.kind !== 'field' || column.many || column.sources.some(({ attribute }) => attribute.jsonPath)) return;
  if (column.type.kind === 'json') return jsonText;
  if (!column.type.element) return;
  const isPlain = (item: unknown): boolean =>
    item !== null &&
    column.type.element?.kind !== 'json' &&
    !isStructure(item) &&
    !unfitForList.test(String(item)) &&
    String(item) === String(item).trimEnd();
  return (value) => (Array.isArray(value) && !value.every(isPlain) ? jsonText(value) : cellText(value));
}

function isStructure(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}
