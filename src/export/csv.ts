import { cellText, type Format } from './format.js';

// Without it Excel reads the file in the system's legacy encoding.
const byteOrderMark = '\uFEFF';
const formula = /^(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
const negativeNumber = /^-\d+(\.\d+)?(e[+-]?\d+)?$/;
// In many locales a spreadsheet also breaks cells at a semicolon or a tab.
const needingQuotes = /[",\r\n;\t]/;

export const csv: Format = {
  contentType: 'text/csv; charset=utf-8',
  encoderFor: ({ columns }) => ({
    head: byteOrderMark + lineOf(columns.map(({ label }) => label)),
    rows: (rows) => rows.map(({ values }) => lineOf(columns.map(({ key }) => cellText(values[key])))).join(''),
    tail: '',
    // The quote is left open, so that a program refuses the file too.
    brokenTail: '"THE EXPORT FAILED HERE. THIS FILE IS INCOMPLETE.\r\n',
  }),
};

function lineOf(texts: readonly string[]): string {
  // Readers skip an empty line, and the record would be lost.
  return `${texts.map(cellOf).join(',') || '""'}\r\n`;
}

function cellOf(text: string): string {
  const harmless = formula.test(text) && !negativeNumber.test(text) ? `'${text}` : text;
  return needingQuotes.test(harmless) ? `"${harmless.replaceAll('"', '""')}"` : harmless;
}
