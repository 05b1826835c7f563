import type { Writable } from 'node:stream';
import { activeLanguage } from '../i18n/translate.js';
import type { Search } from '../query/search.js';
import { streamGroups } from '../results/groups/aggregate.js';
import { countMatches } from '../results/rows/count.js';
import { streamRows } from '../results/rows/stream.js';
import { searchError } from '../schema/errors.js';
import type { RequestContext } from '../service/request-context.js';
import { type ExportFormat, formats } from './formats.js';
import { t } from './messages.js';
import { type Outlet, openOutlet } from './outlet.js';

/** Small pieces of text die young. Those of a whole batch would pile up until the next full garbage collection. */
const rowsPerWrite = 50;

/**
 * Writes every match, or every group of a summary, no faster than `destination` takes it, and leaves `destination` open.
 * Nothing is written before the first rows are at hand, so most failures leave it untouched.
 */
export async function writeExport(
  ctx: RequestContext,
  search: Search,
  name: ExportFormat,
  destination: Writable,
  patience?: number,
): Promise<void> {
  const { mostRows, encoderFor } = formats[name];
  const checkSize = (rows: number): void => {
    if (mostRows === undefined || rows <= mostRows) return;
    const [most = '', found = ''] = [mostRows, rows].map((number) => number.toLocaleString(activeLanguage().tag));
    throw searchError('too_large', ['format'], t('export.tooManyRows', { format: name.toUpperCase(), most, found }));
  };
  // Counting a summary's groups would take as long as reading them.
  if (mostRows !== undefined && !search.grouping) checkSize(await countMatches(ctx, search));

  const encoder = encoderFor(search);
  let outlet: Outlet | undefined;
  const started = async (): Promise<Outlet> => {
    if (outlet) return outlet;
    outlet = openOutlet(destination, encoder.pack, patience);
    await outlet.write(encoder.head);
    return outlet;
  };
  let written = 0;
  try {
    await (search.grouping ? streamGroups : streamRows)(ctx, search, async (rows) => {
      written += rows.length;
      // Records may have been added since they were counted.
      checkSize(written);
      for (let start = 0; start < rows.length; start += rowsPerWrite) {
        const text = encoder.rows(rows.slice(start, start + rowsPerWrite));
        for (const piece of typeof text === 'string' ? [text] : text) await (await started()).write(piece);
      }
    });
    await (await started()).end(encoder.tail);
  } catch (error) {
    // If the reader is what failed, it cannot be told.
    if (encoder.brokenTail) await outlet?.end(encoder.brokenTail).catch(() => {});
    throw error;
  } finally {
    outlet?.discard();
  }
}
