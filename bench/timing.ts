import { Agent, request } from 'node:http';

const agent = new Agent({ keepAlive: true });

/** A GET, or with a body a POST of JSON. It is lighter than `fetch`, whose own time would flatter every ratio. */
export function send(url: string, body?: unknown): Promise<string> {
  const options = body === undefined ? {} : { method: 'POST', headers: { 'content-type': 'application/json' } };
  return new Promise((resolve, reject) => {
    const sending = request(url, { ...options, agent }, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk) => chunks.push(chunk));
      response.on('end', () => {
        const text = Buffer.concat(chunks).toString();
        if (response.statusCode === 200) resolve(text);
        else reject(new Error(`HTTP ${response.statusCode} from ${url}: ${text.slice(0, 300)}`));
      });
    });
    sending.on('error', reject).end(body === undefined ? undefined : JSON.stringify(body));
  });
}

const rounds = { least: 3, most: 41 };
/** Milliseconds to spend on one contender: on its least number of rounds, and on further ones. */
const budget = { least: 3000, most: 600 };

/** The median milliseconds of each contender. They take turns, so that a busy moment falls on all alike. */
export async function race(contenders: readonly (() => Promise<unknown>)[]): Promise<number[]> {
  const times = contenders.map((): number[] => []);
  for (let round = 0; round < rounds.most; round++) {
    for (const [index, run] of contenders.entries()) {
      const own = times[index] as number[];
      const spent = own.reduce((sum, time) => sum + time, 0);
      if (spent < (round < rounds.least ? budget.least : budget.most)) own.push(await timed(run));
    }
  }
  return times.map((own) => own.toSorted((a, b) => a - b)[(own.length - 1) >> 1] as number);
}

export async function timed(run: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await run();
  return performance.now() - started;
}

/** Requests a second, from so many clients that each go round the list. */
export async function throughput(
  requests: readonly (() => Promise<unknown>)[],
  clients: number,
  seconds: number,
): Promise<number> {
  let done = 0;
  const until = performance.now() + 1000 * seconds;
  const client = async (_: unknown, first: number): Promise<void> => {
    for (let turn = first; performance.now() < until; turn++, done++) await requests[turn % requests.length]?.();
  };
  const milliseconds = await timed(() => Promise.all(Array.from({ length: clients }, client)));
  return (1000 * done) / milliseconds;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
