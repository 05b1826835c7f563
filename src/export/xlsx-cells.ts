import { firstInstantAt, wallClockAt } from '../query/values/zone.js';
import { type ColumnType, isNumeric } from '../schema/column-type.js';
import { cellText } from './format.js';
import { escapeXml, styles } from './xlsx-package.js';

export type CellWriter = (value: unknown) => string;

const longestText = 32_767;
const digitsKept = 15;
const belowMilliseconds = /\.\d{3}0*[1-9]/;
const day = 86_400_000;
const twoHours = 7_200_000;
const dayZero = Date.UTC(1899, 11, 30);
// Excel counts a 29 February 1900 that never was, so programs disagree about the days before it.
const [firstDay, lastDay] = [Date.UTC(1900, 2, 1), Date.UTC(10_000, 0, 1)];

/** Writes what follows `<c r="A1"` for a value that is not null. What a spreadsheet would distort stays text. */
export function cellWriter(type: ColumnType | undefined, timeZone: string): CellWriter {
  return (value) => {
    if (typeof value === 'boolean') return ` t="b"><v>${Number(value)}</v></c>`;
    // A spreadsheet's numbers are such floats.
    if (typeof value === 'number' && Number.isFinite(value) && !Number.isSafeInteger(value))
      return numberCell(value, 0);
    const text = cellText(value);
    if (typeof value === 'number' || typeof value === 'bigint') return exactNumber(text) ?? textCell(text);
    if (value instanceof Date) return moment(text, styles.dateTime, timeZone) ?? textCell(text);
    return (typeof value === 'string' && type && typedCell(text, type, timeZone)) || textCell(text);
  };
}

function typedCell(text: string, type: ColumnType, timeZone: string): string | undefined {
  if (isNumeric(type)) return exactNumber(text);
  if (type.kind === 'date') return moment(`${text}T00:00:00Z`, styles.date, 'UTC');
  if (type.kind === 'timestamp') return moment(`${text}Z`, styles.dateTime, 'UTC');
  if (type.kind === 'instant') return moment(text, styles.dateTime, timeZone);
  const sinceMidnight =
    type.kind === 'time' && !belowMilliseconds.test(text) ? Date.parse(`1970-01-01T${text}Z`) : Number.NaN;
  return sinceMidnight < day ? numberCell(sinceMidnight / day, styles.time) : undefined;
}

function exactNumber(text: string): string | undefined {
  const [, whole, fraction = ''] = /^-?(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const digits = (whole + fraction.replace(/0+$/, '')).replace(/^0+/, '');
  // In the general format a long whole number would show as 1.23457E+11.
  return digits.length > digitsKept ? undefined : numberCell(text, fraction ? 0 : styles.whole);
}

/**
 * A spreadsheet knows no zones, so it gets what the clocks of the search's zone showed. A time that they showed
 * twice, as they were put back, fits a cell only the first time.
 */
function moment(iso: string, style: number, timeZone: string): string | undefined {
  const instant = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/.test(iso) && !belowMilliseconds.test(iso) ? Date.parse(iso) : Number.NaN;
  const wallClock = Number.isNaN(instant) ? instant : wallClockAt(instant, timeZone);
  // Looking up an offset is slow, and equal offsets two hours apart leave no doubt.
  const isFirst = (): boolean =>
    wallClockAt(instant - twoHours, timeZone) === wallClock - twoHours ||
    firstInstantAt(wallClock, timeZone) === instant;
  return wallClock >= firstDay && wallClock < lastDay && isFirst()
    ? numberCell((wallClock - dayZero) / day, style)
    : undefined;
}

function numberCell(number: number | string, style: number): string {
  return `${style ? ` s="${style}"` : ''}><v>${number}</v></c>`;
}

/** An inline string is never run as a formula, and needs no table of all strings in memory. */
export function textCell(text: string, style: number = styles.text): string {
  const fitting = text.length > longestText ? `${text.slice(0, longestText - 1).replace(/\p{Cs}$/u, '')}…` : text;
  const spacing = /^\s|\s$|\n/.test(fitting) ? ' xml:space="preserve"' : '';
  return ` s="${style}" t="inlineStr"><is><t${spacing}>${escapeXml(fitting)}</t></is></c>`;
}
