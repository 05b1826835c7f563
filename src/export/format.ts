import type { Readable } from 'node:stream';
import type { Search } from '../query/search.js';
import type { ResultRow } from '../results/rows/projection.js';
import { jsonText } from './json-text.js';

/** The text of one file, piece by piece. */
export interface Encoder {
  readonly head: string;
  rows(rows: readonly ResultRow[]): string;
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

function isStructure(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}
