import http from 'node:http';
import { peakMemory, type Server, serveAppsearch, using } from './processes.js';
import { digits, type Figure, progress } from './report.js';

const mostMegabytes = 200;
const xlsxRows = 2 ** 20 - 1;

/** Each format gets a fresh server, because the peak that the system tells is that of the process's whole life. */
export async function exportFigures(databaseUrl: string, cars: number): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const format of ['csv', 'json', 'xlsx']) {
    const rows = format === 'xlsx' ? Math.min(cars, xlsxRows) : cars;
    progress(`exporting ${digits(rows)} cars as ${format}`);
    figures.push(await using(serveAppsearch(databaseUrl), (server) => measureExport(server, format, rows)));
  }
  return figures;
}

/** The time to download the first `rows` cars with all their columns, and the server's peak memory. */
export async function measureExport(
  { url, pid }: Pick<Server, 'url' | 'pid'>,
  format: string,
  rows: number,
): Promise<Figure> {
  const address = `${url}/?${new URLSearchParams({ model: 'cars', where: `id <= ${rows}`, format })}`;
  const started = performance.now();
  const response = await new Promise<http.IncomingMessage>((resolve, reject) =>
    http.get(address, resolve).on('error', reject),
  );
  if (response.statusCode !== 200) throw new Error(`The ${format} export was refused with ${response.statusCode}.`);
  let [bytes, lines] = [0, 0];
  // This throws where the server cuts the download short.
  for await (const chunk of response as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    for (let at = chunk.indexOf('\n'); at >= 0; at = chunk.indexOf('\n', at + 1)) lines++;
  }
  const seconds = (performance.now() - started) / 1000;
  if (format !== 'xlsx' && lines < rows) throw new Error(`The ${format} export has ${lines} lines for ${rows} cars.`);

  const memory = peakMemory(pid);
  return {
    name: `Export of ${digits(rows)} cars as ${format.toUpperCase()}`,
    measured: `${digits(memory)} MB of memory, ${digits(seconds)} s, a file of ${digits(bytes / 2 ** 20)} MB`,
    target: `< ${mostMegabytes} MB`,
    met: memory < mostMegabytes,
  };
}
