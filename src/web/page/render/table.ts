import ejs from 'ejs';
import { fill } from '../../../i18n/translate.js';
import { isSortable } from '../../../query/check-query.js';
import type { Search } from '../../../query/search.js';
import type { Field, Method } from '../../../registry/field.js';
import { withoutId } from '../../../results/names/term-names.js';
import { safeUrl } from '../../../results/rows/projection.js';
import { hasRecordPage } from '../../../results/rows/references.js';
import { isDated, isNumeric } from '../../../schema/column-type.js';
import type { Results } from '../results.js';
import type { PageRun } from '../run.js';
import { cellOf, own, writerOver, zoneOf } from './cells.js';
import { type DisplayContext, displayContextFor } from './display.js';
import { linkToRecord } from './links.js';

/** One column of the table template. */
export interface Column {
  readonly label: string;
  /** Short texts stay on one line. Phrases and prose wrap, in a column that is wide enough to read. */
  readonly kind: 'number' | 'date' | 'text' | 'phrase' | 'prose';
  /** Roughly, in characters. */
  readonly width: number;
  readonly sorted?: 'ascending' | 'descending';
  /** The sort key that a click asks for. */
  readonly sort?: string;
  /** The time zone of its values. */
  readonly zone?: string;
  /** Escaped HTML, one for each row. The first column's hold the links to the records. */
  readonly cells: readonly string[];
}

type Rows = Results['list'];
/** Gives the attributes of the link to a row's record page. */
type RowLink = (id: readonly string[], row: number) => string;

const escaped = ejs.escapeXML;
/** In characters, the widths beyond which a text wraps. */
const wrapping = { phrase: 24, prose: 40 };

export const missing = '<span class="appsearch-null">–</span>';

export function columnsOf(pageRun: PageRun, search: Search, rows: Rows, rowLink?: RowLink): Column[] {
  const display = displayContextFor(pageRun, search.timeZone);
  const { key: model } = search.view.model;
  const toRecord: RowLink | undefined = hasRecordPage(pageRun.ctx, model)
    ? (rowLink ?? ((id) => linkToRecord(pageRun, { model, id })))
    : undefined;
  const [sort] = search.sort;

  return search.columns.map((column, index) => {
    const { key } = column;
    const named = rows.some(({ names }) => own(names, key));
    const contents = contentsOf(column, rows, display);
    const texts = contents.map(textOf);
    const longest = Math.max(0, ...texts.map(({ length }) => length));
    const typed = named ? undefined : typedKind(column, rows);
    const kind = typed ?? textKind(texts, longest);
    const wraps = kind === 'phrase' || kind === 'prose';
    const sorted = sort?.field.key === key ? (sort.descending ? 'descending' : 'ascending') : undefined;
    const label = named ? withoutId(column.label) : column.label;
    const aligned = kind === 'number' ? withDecimalsAligned(contents, display) : contents;

    const cells = rows.map((row, place) => {
      const html = aligned[place] ?? '';
      const parent = html ? own(row.links, key) : undefined;
      const cell = parent ? `<a class="appsearch-parent" ${linkToRecord(pageRun, parent)}>${html}</a>` : html;
      // `processResults` may have set any URL.
      const url = index === 0 && safeUrl(row.url);
      const opens = index === 0 && (url ? `href="${escaped(url)}"` : toRecord?.([row.id ?? []].flat(), place));
      const content = (opens ? opening(cell, opens, parent && row.name, display) : cell) || missing;
      if (!wraps) return content;
      // The style sheet shows two lines, which must not hide the match.
      const folds = html.indexOf('<mark') <= wrapping[kind];
      return folds ? `<div class="appsearch-folded">${content}</div>` : `<div>${content}</div>`;
    });
    return {
      label,
      kind,
      width: Math.max(label.length, wraps ? wrapping[kind] : longest),
      sorted,
      sort: isSortable(column) ? `${sorted === 'ascending' ? '-' : ''}${key}` : undefined,
      zone: zoneOf(column, display),
      cells,
    };
  });
}

function contentsOf(column: Field | Method, rows: Rows, display: DisplayContext): string[] {
  const { key } = column;
  const write = writerOver(
    column,
    rows.map(({ values }) => values[key]),
    display,
  );
  return rows.map(({ values, names, highlights, cut }) => {
    const [name, mark] = [own(names, key), own(highlights, key)];
    if (!name) return cellOf({ value: values[key], mark, cut: own(cut, key) }, write, display);
    return `<span title="${escaped(String(values[key]))}">${cellOf({ value: name, mark }, String, display)}</span>`;
  });
}

function textOf(html: string): string {
  return html.includes('<') ? html.replaceAll(/<[^>]*>/g, '') : html;
}

/** A single word, such as an email address or a UUID, reads badly when it is broken. */
function textKind(texts: readonly string[], longest: number): Column['kind'] {
  if (longest > 3 * wrapping.phrase) return 'prose';
  const isOneWord = longest <= 2 * wrapping.phrase && !texts.some((text) => text.includes(' '));
  return longest > wrapping.phrase && !isOneWord ? 'phrase' : 'text';
}

function typedKind(column: Field | Method, rows: Rows): 'number' | 'date' | undefined {
  if (column.kind === 'method')
    return rows.some(({ values }) => typeof values[column.key] === 'number') ? 'number' : undefined;
  if (column.many || column.choices || column.sources.length > 1) return undefined;
  return isNumeric(column.type) ? 'number' : isDated(column.type) ? 'date' : undefined;
}

/** Lines up the decimal marks of 1.5, 12 and 0.25. The style sheet gives `data-pad` its width, and shows nothing of it. */
function withDecimalsAligned(numbers: readonly string[], { formats: { decimalMark } }: DisplayContext): string[] {
  const decimals = numbers.map((html) => /^\d+$/.exec(html.split(decimalMark)[1] ?? '')?.[0].length ?? 0);
  const most = Math.max(0, ...decimals);
  return numbers.map((html, row) => {
    const has = decimals[row] ?? 0;
    if (html === '' || has === most) return html;
    return `<span data-pad="${has === 0 ? decimalMark : ''}${'0'.repeat(most - has)}">${html}</span>`;
  });
}

/** The first cell opens its row. One that is a link to a parent already gets an arrow for the row, which has `name`. */
function opening(cell: string, attributes: string, name: string | undefined, { messages }: DisplayContext): string {
  if (name === undefined) return `<a ${attributes}>${cell || escaped(messages['results.open'])}</a>`;
  const label = escaped(fill(messages['record.open'], { name }));
  return `<a class="appsearch-arrow" ${attributes} aria-label="${label}" title="${label}"></a>${cell}`;
}
