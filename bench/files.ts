import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import { peakMemory, serveAppsearch, using } from './processes.js';
import { digits, type Figure, printTable, progress } from './report.js';

const mostSeconds = 5;
const mostMegabytes = 300;
/** Ten times the rows may take this much more memory: a young process has not yet grown its heap to working size. */
const mostGrowth = 1.5;
const xlsxRows = 2 ** 20 - 1;
const headings = ['ID', 'Customer', 'Postal code', 'Quantity', 'Price', 'Placed on', 'Gift', 'Note'];

interface Measure {
  readonly name: string;
  readonly seconds: number;
  readonly megabytes: number;
}

/** `appsearch serve FILE` on a CSV file of `rows`, on one ten times as long, and on a workbook as long as that. */
export async function fileFigures(rows = 100_000): Promise<Figure[]> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'appsearch-bench-'));
  const measure = async (format: 'csv' | 'xlsx', count: number): Promise<Measure> => {
    const name = `${digits(count)} rows of ${format.toUpperCase()}`;
    progress(`serving ${name}`);
    const file = path.join(folder, `orders.${format}`);
    await pipeline(format === 'csv' ? csvText(count) : workbook(count), fs.createWriteStream(file));
    return { name, ...(await untilSearchable(file, count)) };
  };
  try {
    const small = await measure('csv', rows);
    const large = await measure('csv', rows * 10);
    const sheet = await measure('xlsx', rows < 100_000 ? rows * 10 : xlsxRows);
    printTable(
      'Serving a file',
      ['File', 'Seconds to the first answer', 'Peak MB'],
      [small, large, sheet].map(({ name, seconds, megabytes }) => [name, seconds, megabytes]),
    );
    const growth = large.megabytes / small.megabytes;
    return [
      {
        name: `From the command to an answer, ${small.name}`,
        measured: `${digits(small.seconds)} s`,
        target: `≤ ${mostSeconds} s`,
        met: small.seconds <= mostSeconds,
      },
      {
        name: 'Peak memory serving a CSV file ten times as long',
        measured: `${digits(growth)}×`,
        target: `≤ ${mostGrowth}×`,
        met: growth <= mostGrowth,
      },
      {
        name: `Peak memory serving ${sheet.name}`,
        measured: `${digits(sheet.megabytes)} MB`,
        target: `< ${mostMegabytes} MB`,
        met: sheet.megabytes < mostMegabytes,
      },
    ];
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** From starting the command to finding the file's last row by its customer. Memory is that of the command alone. */
function untilSearchable(file: string, count: number): Promise<Omit<Measure, 'name'>> {
  const started = performance.now();
  return using(serveAppsearch('', file, '--timeout', '60'), async ({ url, pid }) => {
    const where = { field: 'customer', op: 'eq', value: cellsOf(count)[1] };
    const response = await fetch(`${url}/api/search`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ model: 'orders', where }),
    });
    const { rows } = (await response.json()) as { rows?: { id: string }[] };
    if (rows?.length !== 1 || rows[0]?.id !== String(count)) throw new Error(`The last row of ${file} was not found.`);
    return { seconds: (performance.now() - started) / 1000, megabytes: peakMemory(pid) };
  });
}

function cellsOf(id: number): (string | number)[] {
  const day = new Date(Date.UTC(2020, 0, 1 + (id % 1500))).toISOString().slice(0, 10);
  const note = id % 3 === 0 ? `Leave it at door ${id % 90}` : '';
  const postalCode = String(id % 99_991).padStart(5, '0');
  return [id, `Müller ${id.toString(36)}`, postalCode, id % 50, (id % 999_983) / 100, day, id % 7 ? 'no' : 'yes', note];
}

/** The text of the heading, row 0, and of `count` rows, in pieces. */
function* text(count: number, write: (cells: (string | number)[], index: number) => string): Iterable<string> {
  for (let start = 0; start <= count; start += 1000) {
    const indexes = Array.from({ length: Math.min(1000, count + 1 - start) }, (_, offset) => start + offset);
    yield indexes.map((index) => write(index === 0 ? headings : cellsOf(index), index)).join('');
  }
}

function csvText(count: number): Readable {
  return Readable.from(text(count, (cells) => `${cells.join(',')}\n`));
}

/** Its texts are shared strings, as Excel writes them, and each is listed anew: the worst case for a reader. */
function workbook(count: number): NodeJS.ReadableStream {
  const zip = new ZipFile();
  const add = (name: string, opening: string, pieces: Iterable<string>, closing: string): void => {
    function* xml(): Iterable<string> {
      yield opening;
      yield* pieces;
      yield closing;
    }
    zip.addReadStream(Readable.from(xml(), { objectMode: false }), `xl/${name}`, { compressionLevel: 1 });
  };
  let strings = 0;
  const cell = (value: string | number): string =>
    typeof value === 'number' ? `<c><v>${value}</v></c>` : `<c t="s"><v>${strings++}</v></c>`;
  const shared = (value: string | number): string => (typeof value === 'number' ? '' : `<si><t>${value}</t></si>`);
  add('workbook.xml', '<workbook><sheets><sheet name="Orders" r:id="a"/>', [], '</sheets></workbook>');
  add('_rels/workbook.xml.rels', '<Relationships><Relationship Id="a" Target="a.xml"/>', [], '</Relationships>');
  add(
    'sharedStrings.xml',
    '<sst>',
    text(count, (cells) => cells.map(shared).join('')),
    '</sst>',
  );
  add(
    'a.xml',
    '<worksheet><sheetData>',
    text(count, (cells) => `<row>${cells.map(cell).join('')}</row>`),
    '</sheetData></worksheet>',
  );
  zip.end();
  return zip.outputStream;
}
