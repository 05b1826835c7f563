import ejs from 'ejs';
import { isSortable } from '../../../query/check-query.js';
import type { Search } from '../../../query/search.js';
import type { Field, Method } from '../../../registry/field.js';
import { withoutId } from '../../../results/names/term-names.js';
import { isDated, isNumeric } from '../../../schema/column-type.js';
import type { Results } from '../results.js';
import { cellOf, writerFor } from './cells.js';
import type { DisplayContext } from './display.js';

export interface Column {
  readonly label: string;
  /** Short texts stay on one line. Phrases and prose wrap, in a column that is wide enough to read. */
  readonly kind: 'number' | 'date' | 'text' | 'phrase' | 'prose';
  /** Roughly, in characters. */
  readonly width: number;
  readonly sorted?: 'ascending' | 'descending';
  /** The sort key that a click asks for. */
  readonly sort?: string;
  /** Escaped HTML, one for each row. The first column's hold the links to the records. */
  readonly cells: readonly string[];
}

const escaped = ejs.escapeXML;
const missing = '<span class="appsearch-null">–</span>';
const wrapping = { phrase: 24, prose: 40 };

export function columnsOf({ columns, sort: [sort] }: Search, rows: Results['list'], display: DisplayContext): Column[] {
  return columns.map((column, index) => {
    const { key } = column;
    const write = holdsDays(column, rows)
      ? (value: unknown) => display.formats.date(String(value).slice(0, 10))
      : writerFor(column, display);
    const named = rows.some(({ names }) => own(names, key));
    const cells = rows.map(({ values, names, highlights }) => {
      const name = own(names, key);
      return name
        ? `<span title="${escaped(String(values[key]))}">${escaped(name)}</span>`
        : cellOf(values[key], own(highlights, key), write, display);
    });
    const longest = Math.max(
      0,
      ...cells.map((html) => (html.includes('<') ? html.replaceAll(/<[^>]*>/g, '') : html).length),
    );
    const typed = named ? undefined : typedKind(column, rows);
    const kind = typed ?? (longest > 3 * wrapping.phrase ? 'prose' : longest > wrapping.phrase ? 'phrase' : 'text');
    const sorted = sort?.field.key === key ? (sort.descending ? 'descending' : 'ascending') : undefined;
    const label = named ? withoutId(column.label) : column.label;
    return {
      label,
      kind,
      width: Math.max(label.length, kind === 'phrase' || kind === 'prose' ? wrapping[kind] : longest),
      sorted,
      sort: isSortable(column) ? `${sorted === 'ascending' ? '-' : ''}${key}` : undefined,
      cells: cells.map((html, row) => {
        const content = (index === 0 ? linked(html, rows[row]?.url, display) : html) || missing;
        if (kind !== 'phrase' && kind !== 'prose') return content;
        // The style sheet shows two lines, which must not hide the match.
        return html.indexOf('<mark') > wrapping[kind]
          ? `<div>${content}</div>`
          : `<div class="appsearch-folded">${content}</div>`;
      }),
    };
  });
}

/** A column may be named `constructor`. */
function own<T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Many schemas keep days in timestamps, and a column of midnights says nothing. */
function holdsDays(column: Field | Method, rows: Results['list']): boolean {
  if (column.kind === 'method' || column.type.kind !== 'timestamp') return false;
  return rows.every(
    ({ values }) => values[column.key] === null || /^[\d-]{10}T00:00:00$/.test(String(values[column.key])),
  );
}

function typedKind(column: Field | Method, rows: Results['list']): 'number' | 'date' | undefined {
  if (column.kind === 'method')
    return rows.some(({ values }) => typeof values[column.key] === 'number') ? 'number' : undefined;
  if (column.many || column.choices || column.sources.length > 1) return undefined;
  return isNumeric(column.type) ? 'number' : isDated(column.type) ? 'date' : undefined;
}

function linked(html: string, url: string | null | undefined, { messages }: DisplayContext): string {
  // `getAbsoluteUrl` may well return what a column holds, and browsers skip blanks and control characters in a scheme.
  if (!url || /^(javascript|data|vbscript):/i.test(String(url).replaceAll(/[\s\p{Cc}]/gu, ''))) return html;
  return `<a href="${escaped(url)}">${html || escaped(messages['results.open'])}</a>`;
}
