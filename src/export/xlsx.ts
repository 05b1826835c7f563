import type { Field, Method } from '../registry/field.js';
import type { TypeKind } from '../schema/column-type.js';
import { exactTextWriter, type Format } from './format.js';
import { type CellWriter, cellWriter, textCell } from './xlsx-cells.js';
import { mediaType, packWorkbook, prolog, spreadsheetSchema, styles } from './xlsx-package.js';

const frozenHeading =
  '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';

// In characters. A date that does not fit its column shows as ####.
const widths: Partial<Record<TypeKind, number>> = { boolean: 8, integer: 12, date: 12, time: 10, text: 28, uuid: 38 };

export const xlsx: Format = {
  contentType: `${mediaType}.sheet`,
  // One of a sheet's rows holds the headings.
  mostRows: 2 ** 20 - 1,
  encoderFor({ view, columns, timeZone }) {
    const cells = columns.map((column, index) => ({
      key: column.key,
      start: `<c r="${lettersOf(index)}`,
      write: writerOf(column, timeZone),
    }));
    const headings = columns.map(({ label }, index) => `<c r="${lettersOf(index)}1"${textCell(label, styles.heading)}`);
    const layout = `${frozenHeading}<cols>${columns.map(widthOf).join('')}</cols>`;
    let line = 1;
    return {
      head: `${prolog}<worksheet xmlns="${spreadsheetSchema}">${layout}<sheetData><row r="1">${headings.join('')}</row>`,
      rows(rows) {
        let xml = '';
        for (const { values } of rows) {
          xml += `<row r="${++line}">`;
          for (const { key, start, write } of cells) {
            const value = values[key];
            if (value !== null && value !== undefined) xml += `${start}${line}"${write(value)}`;
          }
          xml += '</row>';
        }
        return xml;
      },
      tail: '</sheetData></worksheet>',
      pack: (sheet) => packWorkbook(view.model.label, timeZone, sheet),
    };
  },
};

function writerOf(column: Field | Method, timeZone: string): CellWriter {
  const exactText = exactTextWriter(column);
  if (exactText) return (value) => textCell(exactText(value));
  return cellWriter(column.kind === 'field' ? column.type : undefined, timeZone);
}

/** A, B, … Z, AA. */
function lettersOf(index: number): string {
  return (index < 26 ? '' : lettersOf(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

function widthOf(column: Field | Method, index: number): string {
  const usual = (column.kind === 'field' && widths[column.type.kind]) || 20;
  const width = Math.min(Math.max(usual, column.label.length + 2), 60);
  return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`;
}
