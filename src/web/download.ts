import type { Response } from 'express';
import { type ExportFormat, formats } from '../export/formats.js';
import { writeExport } from '../export/write.js';
import type { Search } from '../query/search.js';
import { withNameColumns } from '../results/names/foreign-keys.js';
import type { RequestContext } from '../service/request-context.js';
import { failureOf } from './failures.js';
import type { Mount } from './mount.js';

/**
 * Answers with every match as a file. `names` adds the name of each foreign key's record, as the page shows it.
 * It rejects only while the response is still free to carry an error.
 */
export async function sendExport(
  mount: Mount,
  ctx: RequestContext,
  search: Search,
  format: ExportFormat,
  response: Response,
  { names = false }: { readonly names?: boolean } = {},
): Promise<void> {
  const { exportStall } = mount.service.settings.limits;
  const name = search.view.model.plural.toLowerCase().replaceAll(/[^\p{L}\p{N}]+/gu, '-');
  response.attachment(`${name}.${format}`).set({
    'Content-Type': formats[format].contentType,
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
  });
  try {
    if (response.req.method !== 'HEAD')
      await writeExport(ctx, names ? withNameColumns(search) : search, format, response, exportStall);
    response.end();
  } catch (error) {
    if (!response.headersSent) {
      for (const header of ['Content-Disposition', 'Content-Type']) response.removeHeader(header);
      throw error;
    }
    failureOf(mount, error, response.req);
    // Closing the connection without the last chunk is HTTP's only way to say that a body is incomplete.
    const { socket } = response;
    socket?.setTimeout(exportStall, () => socket.destroy()).destroySoon();
  }
}
