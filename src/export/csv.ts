import type { ResultRow } from '../results/rows/projection.js';
import { cellText, exactTextWriter, type Format } from './format.js';

// Without it Excel reads the file in the system's legacy encoding.
const byteOrderMark = '\uFEFF';
// Text that looks guarded already gets one more apostrophe, so that `loaddata` can always take one away.
const formula = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const negativeNumber = /^-\d+(\.\d+)?(e[+-]?\d+)?$/;
// In many locales a spreadsheet also breaks cells at a semicolon or a tab.
const needingQuotes = /[",\r\n;\t]/;
// Without quotes, `loaddata` would take these for NULL, or tidy them.
const changedIfBare = /^$|^\\N$|^\s|\u00a0/;
const sliceLength = 32_768;

export const csv: Format = {
  contentType: 'text/csv; charset=utf-8',
  encoderFor({ columns }) {
    const writers = columns.map((column) => ({
      key: column.key,
      many: column.kind === 'field' && column.many,
      write: exactTextWriter(column) ?? cellText,
    }));
    const cellsOf = ({ values }: ResultRow): string[] =>
      writers.map(({ key, many, write }) =>
        values[key] === null || values[key] === undefined || (many && (values[key] as unknown[]).length === 0)
          ? ''
          : cellOf(write(values[key])),
      );
    return {
      head: byteOrderMark + lineOf(columns.map(({ label }) => cellOf(label))),
      rows: (rows) => rows.map((row) => lineOf(cellsOf(row))).join(''),
      tail: '',
      // The quote is left open, so that a program refuses the file too.
      brokenTail: '"THE EXPORT FAILED HERE. THIS FILE IS INCOMPLETE.\r\n',
    };
  },
};

function lineOf(cells: readonly string[]): string {
  // Readers skip an empty line, and the record would be lost.
  return `${cells.join(',') || '""'}\r\n`;
}

function cellOf(text: string): string {
  const harmless = formula.test(text) && !negativeNumber.test(text) ? `'${text}` : text;
  const isBare = !needingQuotes.test(text) && !changedIfBare.test(text) && text === text.trimEnd().normalize();
  return isBare ? harmless : `"${withQuotesDoubled(harmless)}"`;
}

/** On a text of megabytes with many quotes, one `replaceAll` would take four times as long, and 50 MB more. */
function withQuotesDoubled(text: string): string {
  if (text.length <= sliceLength) return text.replaceAll('"', '""');
  let doubled = '';
  for (let at = 0; at < text.length; at += sliceLength)
    doubled += text
      .slice(at, at + sliceLength)
      .split('"')
      .join('""');
  return doubled;
}
