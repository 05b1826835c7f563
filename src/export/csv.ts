import type { ResultRow } from '../results/rows/projection.js';
import { cellText, exactTextWriter, type Format } from './format.js';
import { isLong, slicesOf } from './slices.js';

// Without it Excel reads the file in the system's legacy encoding.
const byteOrderMark = '\uFEFF';
// Text that looks guarded already gets one more apostrophe, so that `loaddata` can always take one away.
const formula = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const negativeNumber = /^-\d+(\.\d+)?(e[+-]?\d+)?$/;
// In many locales a spreadsheet also breaks cells at a semicolon or a tab.
const needingQuotes = /[",\r\n;\t]/;
// Without quotes, `loaddata` would take these for NULL, or tidy them.
const changedIfBare = /^$|^\\N$|^\s|\u00a0/;

export const csv: Format = {
  contentType: 'text/csv; charset=utf-8',
  encoderFor({ columns }) {
    const writers = columns.map((column) => ({
      key: column.key,
      many: column.kind === 'field' && column.many,
      write: exactTextWriter(column) ?? cellText,
    }));
    const textsOf = ({ values }: ResultRow): (string | undefined)[] =>
      writers.map(({ key, many, write }) =>
        values[key] === null || values[key] === undefined || (many && (values[key] as unknown[]).length === 0)
          ? undefined
          : write(values[key]),
      );
    return {
      head: byteOrderMark + lineOf(columns.map(({ label }) => label)),
      rows(rows) {
        const lines = rows.map(textsOf);
        return lines.some((texts) => texts.some(isLong)) ? piecesOf(lines) : lines.map(lineOf).join('');
      },
      tail: '',
      // The quote is left open, so that a program refuses the file too.
      brokenTail: '"THE EXPORT FAILED HERE. THIS FILE IS INCOMPLETE.\r\n',
    };
  },
};

/** A cell without a value is `undefined`. */
type Line = readonly (string | undefined)[];

function lineOf(texts: Line): string {
  // Readers skip an empty line, and the record would be lost.
  return `${texts.map(cellOf).join(',') || '""'}\r\n`;
}

function cellOf(text: string | undefined): string {
  if (text === undefined) return '';
  const isBare = !needingQuotes.test(text) && !changedIfBare.test(text) && text === text.trimEnd().normalize();
  return isBare ? harmless(text) : `"${harmless(text).replaceAll('"', '""')}"`;
}

function harmless(text: string): string {
  return formula.test(text) && !negativeNumber.test(text) ? `'${text}` : text;
}

/** A long text is quoted a slice at a time, so that it is never copied whole. */
function* piecesOf(lines: readonly Line[]): Generator<string> {
  for (const texts of lines) {
    if (!texts.some(isLong)) {
      yield lineOf(texts);
      continue;
    }
    for (const [index, text] of texts.entries()) {
      if (index > 0) yield ',';
      if (text === undefined || !isLong(text)) yield cellOf(text);
      else {
        yield '"';
        for (const slice of slicesOf(harmless(text))) yield slice.split('"').join('""');
        yield '"';
      }
    }
    yield '\r\n';
  }
}
