import Table from 'cli-table3';
import { cellText } from '../export/format.js';
import type { Model } from '../registry/model.js';
import type { AggregateResult } from '../results/groups/aggregate.js';
import type { SearchResult } from '../results/rows/search-result.js';

const LONGEST_CELL = 40;

/** A page of results for a terminal, and a last line that says how many there are. */
export function formatTable({ columns, rows, count, summary }: SearchResult, { singular, plural }: Model): string {
  const total = count?.toLocaleString('en') ?? `More than ${rows.length}`;
  const found = `${total} ${count === 1 ? singular : plural} ${summary}`.trim();
  if (rows.length === 0) return found;
  const cells = rows.map(({ values }) => columns.map(({ key }) => values[key]));
  return `${drawn(columns, cells)}\n${found}${restOf(rows.length, count)}`;
}

/** The groups of a summary, with a row of totals where there are several. */
export function formatGroups({ columns, rows, count, totals, summary }: AggregateResult): string {
  const found = `${summary}: ${count.toLocaleString('en')} ${count === 1 ? 'group' : 'groups'}`;
  if (rows.length === 0) return found;
  const cells = rows.map(({ values, labels }) => columns.map(({ key }) => labels?.[key] ?? values[key]));
  const measures = Object.keys(totals).length;
  if (measures === columns.length) return `${drawn(columns, cells)}\n${summary}`;
  const last = columns.map(({ key }, index) => (index === 0 ? 'All records' : totals[key]));
  return `${drawn(columns, measures > 0 ? [...cells, last] : cells)}\n${found}${restOf(rows.length, count)}`;
}

function drawn(columns: readonly { readonly label: string }[], rows: readonly (readonly unknown[])[]): string {
  const table = new Table({
    head: columns.map(({ label }) => cellOf(label)),
    style: { head: [], border: [], compact: true },
  });
  for (const row of rows) table.push(row.map(cellOf));
  return table.toString();
}

function restOf(shown: number, count: number | null): string {
  return count === shown ? '' : `. These are the first ${shown}; --format csv gives all.`;
}

/** Control characters in the data would be commands to the terminal. */
function cellOf(value: unknown): string {
  const characters = [...cellText(value).replace(/\p{Cc}+/gu, ' ')];
  return characters.length > LONGEST_CELL ? `${characters.slice(0, LONGEST_CELL - 1).join('')}…` : characters.join('');
}
