import ejs from 'ejs';
import { isSortable } from '../../query/check-query.js';
import type { Search } from '../../query/search.js';
import { fill } from '../../query/words.js';
import type { Field, Method } from '../../registry/model.js';
import type { Highlights } from '../../results/highlights.js';
import type { ResultRow } from '../../results/records.js';
import { wordsOf } from '../../schema/labels.js';
import { isDated, isNumeric } from '../../schema/table.js';
import type { Messages } from '../messages.js';
import type { Formats } from './formats.js';
import type { Results } from './results.js';

export interface Heading {
  readonly label: string;
  /** For the style sheet. */
  readonly kind: 'number' | 'date' | 'text' | 'phrase' | 'prose';
  readonly sorted?: 'ascending' | 'descending';
  /** The sort key that a click asks for. */
  readonly sort?: string;
}

export interface Table {
  readonly headings: readonly Heading[];
  /** Each cell is escaped HTML. The first holds the link to the record. */
  readonly rows: readonly (readonly string[])[];
}

export interface Writing {
  readonly formats: Formats;
  readonly messages: Messages;
}

const escaped = ejs.escapeXML;
const longestText = 160;
const longestList = 6;
const missing = '<span class="appsearch-null">–</span>';
const labelling = /\b(id|year|zip|code|number|no|num|port|phone|pin|isbn|ean)$|^year\b/i;

export function tableOf({ columns, sort: [sort] }: Search, rows: Results['list'], writing: Writing): Table {
  const headings = columns.map((column): Heading => {
    const named = rows.some(({ names }) => names?.[column.key]);
    const sorted = sort?.field.key === column.key ? (sort.descending ? 'descending' : 'ascending') : undefined;
    const next = isSortable(column) ? `${sorted === 'ascending' ? '-' : ''}${column.key}` : undefined;
    // The heading of a foreign key stands over names.
    const label = named ? column.label.replace(/(?<=.) ID$/, '') : column.label;
    return { label, kind: named ? 'text' : kindOf(column, rows), sorted, sort: next };
  });
  const writers = columns.map((column) => writerFor(column, writing));
  const cellsOf = ({ values, names, url, highlights: marks = {} }: Results['list'][number]): string[] =>
    columns.map(({ key }, index) => {
      const name = names && Object.hasOwn(names, key) && names[key];
      const mark = Object.hasOwn(marks, key) ? marks[key] : undefined;
      const html = name
        ? `<span title="${escaped(String(values[key]))}">${escaped(name)}</span>`
        : cellOf(values[key], mark, writers[index] as Writer, writing);
      if (index > 0 || !url || !isSafeUrl(url)) return html || missing;
      return `<a href="${escaped(url)}">${html || escaped(writing.messages['results.open'])}</a>`;
    });
  return { headings, rows: rows.map(cellsOf) };
}

function kindOf(column: Field | Method, rows: readonly ResultRow[]): Heading['kind'] {
  const values = rows.map((row) => row.values[column.key]);
  if (column.kind === 'method' && values.some((value) => typeof value === 'number')) return 'number';
  if (column.kind === 'field' && !column.many && !column.choices && column.sources.length === 1) {
    if (isNumeric(column.type)) return 'number';
    if (isDated(column.type)) return 'date';
  }
  // Short texts stay on one line. Longer ones wrap, in a column that is wide enough to read.
  const longest = Math.max(
    0,
    ...values.map((value) => (typeof value === 'object' ? JSON.stringify(value) : String(value)).length),
  );
  return longest > 100 ? 'prose' : longest > 36 ? 'phrase' : 'text';
}

function cellOf(value: unknown, mark: Highlights[string] | undefined, write: Writer, writing: Writing): string {
  if (typeof mark === 'string') return mark;
  if (value === null || value === undefined) return '';
  if (!Array.isArray(value)) return shortened(write(value));
  // The values that matched come first, so that cutting the list never hides why the record was found.
  const marked = mark?.filter((html) => html !== null) ?? [];
  const others = value.filter((_, index) => !mark?.[index]).slice(0, longestList);
  const shown = [...marked, ...others.map((item) => shortened(write(item)))].slice(0, longestList).join(', ');
  if (value.length <= longestList) return shown;
  const more = fill(writing.messages['results.moreValues'], {
    count: writing.formats.number(value.length - longestList),
  });
  return `${shown} <span class="appsearch-muted">${escaped(more)}</span>`;
}

function shortened(text: string): string {
  if (text.length <= longestText) return escaped(text);
  const start = text.slice(0, longestText).replace(/\s+\S{0,20}$|\p{Surrogate}$/u, '');
  return `<span title="${escaped(text.slice(0, 1000))}">${escaped(start)}…</span>`;
}

/** 1,994 is a quantity. 1994 is a year or an identifier. */
export function isLabelling({ type, ownLabel, sources: [{ attribute }] }: Field): boolean {
  const isWhole = (type.element ?? type).kind === 'integer';
  return isWhole && [ownLabel, wordsOf(attribute.name)].some((name) => labelling.test(name));
}

type Writer = (value: unknown) => string;

/** One value of a column as plain text for the reader. */
export function writerFor(column: Field | Method, { formats, messages }: Writing): Writer {
  const plain: Writer = (value) => {
    if (typeof value === 'boolean') return messages[value ? 'term.yes' : 'term.no'];
    if (value instanceof Date) return formats.instant(value.toJSON() ?? '');
    return typeof value === 'object' ? JSON.stringify(value) : String(value);
  };
  if (column.kind === 'method' || column.sources.length > 1) return plain;
  const { choices } = column;
  if (choices) return (value) => choices.find((choice) => choice.value === String(value))?.label ?? plain(value);

  const type = column.type.element ?? column.type;
  const { kind } = type;
  if (isNumeric(type)) {
    const grouped = !isLabelling(column);
    return (value) => (typeof value === 'object' ? plain(value) : formats.number(String(value), grouped));
  }
  if (kind !== 'date' && kind !== 'timestamp' && kind !== 'instant' && kind !== 'interval') return plain;
  return (value) => (typeof value === 'string' ? formats[kind](value) : plain(value));
}

/** `getAbsoluteUrl` may well return what a column holds. Browsers skip white space and control characters in a scheme. */
function isSafeUrl(url: string): boolean {
  return !/^(javascript|data|vbscript):/i.test(String(url).replaceAll(/[\s\p{Cc}]/gu, ''));
}
