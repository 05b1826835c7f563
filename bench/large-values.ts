import fs from 'node:fs';
import { keptDatabase, run } from './databases.js';
import { inProject, peakMemory, type Server, startServer, using } from './processes.js';
import { digits, type Figure, progress } from './report.js';

const most = { megabytes: 200, milliseconds: 100 };

export const largeValuesSql = fs.readFileSync(inProject('bench/large-values.sql'), 'utf8');

/** By what they ask for, the addresses of requests that would read hundreds of megabytes if nothing stopped them. */
export const largeRequests = {
  'A page of 50 texts of 5 MB': '/?model=documents&q=quoted',
  'The same as CSV': '/?model=documents&format=csv',
  'The same rows for getAbsoluteUrl, without the text': '/?model=linked_documents',
  'Ten lists of 100,000, with keywords': '/?model=projects&q=task+777',
  'The menu of 499 saved searches of 10,000 ids': '/api/saved',
};

export function serveLargeValues(databaseUrl: string): Promise<Server> {
  return startServer(['--max-old-space-size=256', inProject('bench/large-values-server.mjs')], databaseUrl);
}

/** Each request gets a fresh server, because the peak that the system tells is that of the process's whole life. */
export async function largeValueFigures(server: string): Promise<Figure[]> {
  const url = await keptDatabase(server, 'appsearch_bench_large_values', (draft) => run(draft, largeValuesSql));
  const figures: Figure[] = [];
  for (const [name, path] of Object.entries(largeRequests)) {
    progress(name);
    figures.push({ name, ...(await using(serveLargeValues(url), (running) => measure(running, path))) });
  }
  return figures;
}

async function measure({ url, pid }: Server, path: string): Promise<Omit<Figure, 'name'>> {
  const get = async (address: string): Promise<void> => {
    const response = await fetch(url + address);
    if (!response.ok) throw new Error(`HTTP ${response.status} from ${address}`);
    await response.body?.pipeTo(new WritableStream());
  };
  // A process's first page compiles its templates and loads its locale, whatever it shows.
  for (const address of ['/?model=tasks&q=task+777', '/delay']) await get(address);
  await get(path);
  const [blocked, memory] = [Number(await (await fetch(`${url}/delay`)).json()), peakMemory(pid)];
  return {
    measured: `${digits(memory)} MB of memory, the event loop blocked for at most ${digits(blocked)} ms`,
    target: `< ${most.megabytes} MB, < ${most.milliseconds} ms`,
    met: memory < most.megabytes && blocked < most.milliseconds,
  };
}
