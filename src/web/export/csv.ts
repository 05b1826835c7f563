import { stringify } from 'csv-stringify/sync';
import { cellText, type Format } from './format.js';

// Without it Excel reads the file in the system's legacy encoding.
const byteOrderMark = '\uFEFF';
const formula = /^[\t\r]|^\s*[=+\-@＝＋－＠]/;
const negativeNumber = /^-\d+(\.\d+)?(e[+-]?\d+)?$/;

export const csv: Format = {
  contentType: 'text/csv; charset=utf-8',
  encoderFor({ columns }) {
    const lines = (records: string[][]): string =>
      stringify(records, {
        record_delimiter: 'windows',
        // A spreadsheet also breaks rows at a bare line feed, and in many locales cells at a semicolon or a tab.
        quoted_match: /[\r\n;\t]/,
        // Readers skip an empty line, and the record would be lost.
        quoted_empty: columns.length === 1 || undefined,
      });
    return {
      head: byteOrderMark + lines([columns.map(({ label }) => harmless(label))]),
      rows: (rows) => lines(rows.map(({ values }) => columns.map(({ key }) => harmless(cellText(values[key]))))),
      tail: '',
      // The quote is left open, so that a program refuses the file too.
      brokenTail: '"THE EXPORT FAILED HERE. THIS FILE IS INCOMPLETE.\r\n',
    };
  },
};

function harmless(text: string): string {
  return formula.test(text) && !negativeNumber.test(text) ? `'${text}` : text;
}
