import type { Cell } from '../../engines/session.js';
import { periodText } from '../../query/formulas/periods.js';
import type { ColumnType } from '../../schema/column-type.js';

export type Decoder = (cell: Cell) => unknown;

/** Turns what `Dialect.output` wrote into the value that the API gives. */
export function decoderFor(type: ColumnType): Decoder {
  const decode = textDecoder(type);
  return (cell) => (cell === null ? null : decode(cell));
}

function textDecoder({ kind, big, element, period }: ColumnType): (text: string) => unknown {
  switch (kind) {
    case 'integer':
      return big ? String : (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : text);
    case 'float':
      // JSON has no NaN or Infinity.
      return (text) => (Number.isFinite(Number(text)) ? Number(text) : text);
    case 'boolean':
      // MySQL's tinyint(1) can hold other numbers than 0 and 1.
      return (text) => (/^[tf]|^[01]$/.test(text) ? text[0] === 't' || text === '1' : Number(text));
    case 'date':
      return (text) => periodText(text, period);
    case 'timestamp':
      return (text) => isoOf(text, (fraction) => fraction && `.${fraction}`);
    case 'instant':
      return (text) => isoOf(text, (fraction) => `.${fraction.padEnd(3, '0')}Z`);
    case 'json':
      return parseJson;
    case 'array': {
      const decode = decoderFor(element ?? { kind: 'text', native: '' });
      return (text) => (JSON.parse(text) as Cell[]).map(decode);
    }
    default:
      return String;
  }
}

/** `infinity` and dates before the common era stay as the database writes them. */
function isoOf(text: string, ending: (fraction: string) => string): string {
  const parts = /^(\d{4,}-\d\d-\d\d) (\d\d:\d\d:\d\d)(?:\.(\d*?)0*)?$/.exec(text);
  return parts ? `${parts[1]}T${parts[2]}${ending(parts[3] ?? '')}` : text;
}

/** A number with more digits than a float keeps becomes a string, as it does in a column. */
function parseJson(text: string): unknown {
  if (!/[\d.]{16}/.test(text)) return JSON.parse(text);
  const keep = (token: string): string =>
    token[0] === '"' || token.length < 16 || String(Number(token)) === token ? token : `"${token}"`;
  return JSON.parse(text.replaceAll(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, keep));
}

/**
 * The items of a JSON array of texts whose end is missing: `["a", "b", "c` gives `a` and `b`.
 * If not even the first is complete, its start is given as a text.
 */
export function itemsAtStartOf(start: string, decode: Decoder): unknown[] {
  const items: unknown[] = [];
  for (const [token, text, closed] of start.matchAll(/null|"((?:[^"\\]|\\u[\da-f]{4}|\\[^u])*)(")?/gi)) {
    if (text === undefined || closed) items.push(decode(JSON.parse(token)));
    else return items.length > 0 ? items : [JSON.parse(`"${text}"`)];
  }
  return items;
}
