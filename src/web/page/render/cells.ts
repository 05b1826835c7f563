import ejs from 'ejs';
import { jsonText } from '../../../export/json-text.js';
import { fill } from '../../../i18n/translate.js';
import { formulaOf } from '../../../query/search.js';
import type { Field, Method } from '../../../registry/field.js';
import type { Highlights } from '../../../results/highlights/matches.js';
import { isNumeric } from '../../../schema/column-type.js';
import { wordsOf } from '../../../schema/labels.js';
import type { DisplayContext } from './display.js';

export type Writer = (value: unknown) => string;

const escaped = ejs.escapeXML;
const longestText = 1000;
const longestList = 6;
const midnight = /^[\d-]{10}T00:00:00$/;
const labelling = /\b(id|year|zip|code|number|no|num|port|phone|pin|isbn|ean)$|^year\b/i;

/** One value of a row, with what the search matched in it. */
export interface Cell {
  readonly value: unknown;
  readonly mark?: Highlights[string];
  /** Set where the database gave only the start of the text or list. */
  readonly cut?: boolean;
}

/** A cell as escaped HTML, with a note where a text or a list has more. Empty where there is no value. */
export function cellOf({ value, mark, cut }: Cell, write: Writer, display: DisplayContext): string {
  const moreText = (): string => note(display.messages['results.moreText']);
  if (typeof mark === 'string') return cut ? mark + moreText() : mark;
  if (value === null || value === undefined) return '';
  if (!Array.isArray(value)) {
    const text = write(value);
    return cut || text.length > longestText ? `${startOf(text)}…${moreText()}` : escaped(text);
  }
  // The values that matched come first, so that cutting the list never hides why the record was found.
  const marked = mark?.filter((html) => html !== null) ?? [];
  const others = value
    .filter((_, index) => !mark?.[index])
    .slice(0, longestList)
    .map((item) => cellOf({ value: item === null ? null : write(item) }, String, display));
  const shown = [...marked, ...others].slice(0, longestList);
  const count = display.formats.number(value.length - shown.length);
  const more = fill(display.messages[cut ? 'results.overMoreValues' : 'results.moreValues'], { count });
  return shown.join(', ') + (cut || value.length > shown.length ? note(more) : '');
}

export function note(text: string): string {
  return ` <span class="appsearch-muted">${escaped(text)}</span>`;
}

/** Ends at a word, and never inside a character. */
function startOf(text: string): string {
  return escaped(text.slice(0, longestText).replace(/\s+\S{0,20}$|\p{Surrogate}$/u, ''));
}

/** Reads a row's entry for a column, which may be named `constructor`. */
export function own<T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

/** 1,994 is a quantity. 1994 is a year or an identifier. */
export function isLabelling({ type, ownLabel, sources: [{ attribute }] }: Field): boolean {
  const isWhole = (type.element ?? type).kind === 'integer';
  return isWhole && [ownLabel, wordsOf(attribute.name)].some((name) => labelling.test(name));
}

/** One value of a column as plain text for the reader. */
export function writerFor(column: Field | Method, display: DisplayContext): Writer {
  const { formats, messages } = display;
  const plain: Writer = (value) => {
    if (typeof value === 'boolean') return messages[value ? 'term.yes' : 'term.no'];
    if (value instanceof Date) return formats.instant(value.toJSON() ?? '');
    return typeof value === 'object' ? jsonText(value) : String(value);
  };
  if (column.kind === 'method' || column.sources.length > 1) return plain;
  const { choices } = column;
  if (choices) return (value) => choices.find((choice) => choice.value === String(value))?.label ?? plain(value);

  const writePart = datePartWriter(column, display);
  if (writePart) return writePart;
  const type = column.type.element ?? column.type;
  const { kind } = type;
  if (isNumeric(type)) {
    const grouped = !isLabelling(column);
    return (value) => (typeof value === 'object' ? plain(value) : formats.number(String(value), grouped));
  }
  if (kind !== 'date' && kind !== 'timestamp' && kind !== 'instant' && kind !== 'interval') return plain;
  return (value) => (typeof value === 'string' ? formats[kind](value) : plain(value));
}

/** For `month(date)` and the like: "Mar 2024", "Q1 2024", "Monday". */
function datePartWriter(column: Field, { formats, messages }: DisplayContext): Writer | undefined {
  const formula = formulaOf(column);
  switch (column.type.period ?? (formula?.kind === 'part' ? formula.part : undefined)) {
    case 'year':
      return String;
    case 'quarter':
      return (value) => {
        const [year = '', quarter] = String(value).split('-Q');
        return quarter ? fill(messages['period.quarter'], { quarter, year }) : year;
      };
    case 'month':
      return (value) => formats.month(String(value));
    case 'weekday':
      return (value) => formats.weekdayName(Number(value));
    case 'month_of_year':
      return (value) => formats.monthName(Number(value));
    case 'hour_of_day':
      return (value) => `${String(value).padStart(2, '0')}:00`;
    default:
      return undefined;
  }
}

/**
 * As `writerFor`, but suited to all the values of a column. Computed numbers get one number of decimals, and
 * timestamps that all fall on midnight are written as days, since many schemas keep days that way.
 */
export function writerOver(column: Field | Method, values: readonly unknown[], display: DisplayContext): Writer {
  const texts = values.filter((value) => value !== null).map(String);
  if (column.kind === 'field' && column.type.kind === 'timestamp' && texts.every((text) => midnight.test(text))) {
    return (value) => display.formats.date(String(value).slice(0, 10));
  }
  const isComputed = column.kind === 'field' && formulaOf(column) && isNumeric(column.type) && !column.choices;
  const decimals = isComputed ? decimalsFor(texts) : 0;
  return decimals > 0 ? (value) => display.formats.rounded(String(value), decimals) : writerFor(column, display);
}

/** Sums keep the decimals that they have. Means and quotients get two, or enough for three digits of the largest. */
function decimalsFor(numbers: readonly string[]): number {
  const most = Math.max(0, ...numbers.map((number) => number.split('.')[1]?.length ?? 0));
  if (most <= 4) return most;
  const largest = Math.max(...numbers.map((number) => Math.abs(Number(number)) || 0));
  return Math.min(12, Math.max(2, largest > 0 ? 2 - Math.floor(Math.log10(largest)) : 0));
}

/** The name of the zone that a column's times are shown in, if they have one. */
export function zoneOf(column: Field | Method, { timeZone }: DisplayContext): string | undefined {
  const isInstant = column.kind === 'field' && (column.type.element ?? column.type).kind === 'instant';
  return isInstant ? timeZone.replaceAll('_', ' ') : undefined;
}
