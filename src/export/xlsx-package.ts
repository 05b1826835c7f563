// The parts of an XLSX file around its one sheet (ECMA-376). Workbook libraries hold rows in memory while a client is slow.

import { createRequire } from 'node:module';
import type { Readable } from 'node:stream';

export const prolog = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const schemas = 'http://schemas.openxmlformats.org';
export const spreadsheetSchema = `${schemas}/spreadsheetml/2006/main`;
export const mediaType = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

/** Places in `cellXfs` below. */
export const styles = { heading: 1, text: 2, whole: 3, date: 4, dateTime: 5, time: 6 } as const;

const numberFormat = (id: number): string => `<xf numFmtId="${id}" applyNumberFormat="1"/>`;
const styleSheet = `<styleSheet xmlns="${spreadsheetSchema}">
<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy-mm-dd"/><numFmt numFmtId="165" formatCode="yyyy-mm-dd hh:mm:ss"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders>
<cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="7"><xf numFmtId="0"/><xf numFmtId="0" fontId="1" applyFont="1"/>
<xf numFmtId="0" quotePrefix="1"/>${[1, 164, 165, 21].map(numberFormat).join('')}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

const contentTypes = `<Types xmlns="${schemas}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Override PartName="/xl/workbook.xml" ContentType="${mediaType}.sheet.main+xml"/>
<Override PartName="/xl/styles.xml" ContentType="${mediaType}.styles+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="${mediaType}.worksheet+xml"/>
</Types>`;

function relationships(targets: Readonly<Record<string, string>>): string {
  const entries = Object.entries(targets).map(
    ([type, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${schemas}/officeDocument/2006/relationships/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${schemas}/package/2006/relationships">${entries.join('')}</Relationships>`;
}

/** The hidden name tells `loaddata` in which zone the dates and times are. */
function workbook(title: string, timeZone: string): string {
  // Excel refuses a file whose sheet has any of these in its name, or more than 31 characters.
  const name =
    title
      .replaceAll(/[\\/?*[\]:'\p{Cc}]/gu, ' ')
      .slice(0, 31)
      .replace(/\p{Cs}$/u, '')
      .trim() || 'Records';
  return `<workbook xmlns="${spreadsheetSchema}" xmlns:r="${schemas}/officeDocument/2006/relationships">
<sheets><sheet name="${escapeXml(name)}" sheetId="1" r:id="rId1"/></sheets>
<definedNames><definedName name="appsearch_time_zone" hidden="1">"${escapeXml(timeZone)}"</definedName></definedNames></workbook>`;
}

/** The archive's directory is written only once the sheet has ended, so a file that was cut short cannot be opened. */
export function packWorkbook(title: string, timeZone: string, sheet: Readable): Readable {
  // Loaded on first use, so that importing the package stays quick.
  const { ZipFile }: typeof import('yazl') = createRequire(import.meta.url)('yazl');
  const zip = new ZipFile();
  const parts = {
    '[Content_Types].xml': contentTypes,
    '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
    'xl/workbook.xml': workbook(title, timeZone),
    'xl/_rels/workbook.xml.rels': relationships({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
    'xl/styles.xml': styleSheet,
  };
  for (const [name, xml] of Object.entries(parts)) zip.addBuffer(Buffer.from(prolog + xml), name);
  zip.addReadStream(sheet, 'xl/worksheets/sheet1.xml', { compressionLevel: 1 });
  zip.end();
  const archive = zip.outputStream as Readable;
  zip.on('error', (error: Error) => archive.destroy(error));
  return archive;
}

const entities: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#13;',
  '\n': '\n',
  '\t': '\t',
};

/** What XML cannot hold is written `_x0001_`, and so the underscore of a text that looks like that must be too. */
export function escapeXml(text: string): string {
  return text.replaceAll(
    /[&<>"\p{Cc}\p{Cs}\uFFFE\uFFFF]|_(?=x[\dA-Fa-f]{4}_)/gu,
    (character) => entities[character] ?? `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
}
