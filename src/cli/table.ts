import Table from 'cli-table3';
import { cellText } from '../export/format.js';
import type { Model } from '../registry/model.js';
import type { SearchResult } from '../results/rows/search-result.js';

const LONGEST_CELL = 40;

/** A page of results for a terminal, and a last line that says how many there are. */
export function formatTable({ columns, rows, count, summary }: SearchResult, { singular, plural }: Model): string {
  const total = count?.toLocaleString('en') ?? `More than ${rows.length}`;
  const found = `${total} ${count === 1 ? singular : plural} ${summary}`.trim();
  if (rows.length === 0) return found;
  const table = new Table({
    head: columns.map(({ label }) => cellOf(label)),
    style: { head: [], border: [], compact: true },
  });
  for (const { values } of rows) table.push(columns.map(({ key }) => cellOf(values[key])));
  return `${table}\n${found}${count === rows.length ? '' : `. These are the first ${rows.length}; --format csv gives all.`}`;
}

/** Control characters in the data would be commands to the terminal. */
function cellOf(value: unknown): string {
  const characters = [...cellText(value).replace(/\p{Cc}+/gu, ' ')];
  return characters.length > LONGEST_CELL ? `${characters.slice(0, LONGEST_CELL - 1).join('')}…` : characters.join('');
}
