import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import pg from 'pg';
import { openEmbedded } from '../src/engines/postgres/embedded/index.js';
import { freePort } from '../src/engines/postgres/embedded/postmaster.js';
import { carsDatabase, run } from './databases.js';
import { inProject, type Server, serveAppsearch, using } from './processes.js';
import { digits, type Figure, printFigures, printTable, progress } from './report.js';
import { type Action, actionsOn, type Send } from './soak-requests.js';

const options = new Command('npm run soak --')
  .option('--minutes <n>', 'how long the clients search', Number, 10)
  .option('--clients <n>', 'how many search at once', Number, 50)
  .option('--think <ms>', 'the mean pause between two things that a client does', Number, 1000)
  .option('--cars <n>', 'the size of the data', Number, 20_000)
  .parse()
  .opts<{ minutes: number; clients: number; think: number; cars: number }>();

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'appsearch-soak-'));
const heapFile = path.join(folder, 'heap');
const duration = options.minutes * 60_000;
const downtime = 3000;
/** Knex closes a connection that has been idle for 30 seconds, so any that outlasts this is held by something. */
const idleLifetime = 45_000;
const pooled = "FROM pg_stat_activity WHERE application_name = 'appsearch' AND backend_type = 'client backend'";

const outcomes = new Map<string, number>();
const note = (outcome: string): void => void outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
const outage = { from: Number.POSITIVE_INFINITY, until: Number.POSITIVE_INFINITY };

/** Ends an action whose request has been counted as failed. */
class Unanswered extends Error {}

function senderTo({ url }: Server): Send {
  return async (route, body, leaveAfter) => {
    const started = performance.now();
    const post = body
      ? { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
      : {};
    const signal = AbortSignal.timeout(leaveAfter ?? 60_000);
    const reply = await fetch(url + route, { ...post, signal })
      .then(async (response) => ({ status: response.status, text: await response.text() }))
      .catch(() => undefined);
    if (reply?.status === 200 || reply?.status === 400) {
      note(String(reply.status));
      return reply;
    }
    const inOutage = performance.now() > outage.from && started < outage.until;
    if (leaveAfter && signal.aborted) note('left by the client');
    else if (reply?.status === 503 && reply.text.includes('Too many searches')) note('503 after queueing');
    else note(`${reply?.status ?? 'cut off'} ${inOutage ? 'during the restart' : 'while the database was up'}`);
    throw new Unanswered();
  };
}

async function client(actions: readonly Action[], send: Send, end: number): Promise<void> {
  while (performance.now() < end) {
    await sleep(2 * options.think * Math.random());
    const action = actions[Math.floor(Math.random() * actions.length)] as Action;
    let last = '';
    const recording: Send = async (route, ...rest) => {
      const reply = await send(route, ...rest);
      last = `${route} ${JSON.stringify(rest[0])}: ${reply.text.slice(0, 2000)}`;
      return reply;
    };
    if (await action(recording).catch((error: unknown) => error instanceof Unanswered)) continue;
    note('wrong answer');
    progress(`a wrong answer to ${last}`);
  }
}

/** How many searches and exports reach the database at once. A leaked connection or place makes it fewer. */
async function capacityOf(server: Server, url: string): Promise<number> {
  const locker = new pg.Client(url);
  await locker.connect();
  await locker.query('BEGIN; LOCK TABLE makes');
  const routes = ['/?model=makes&q=a', '/?model=makes&format=csv'].flatMap((route) => Array(20).fill(route));
  const replies = Promise.all(routes.map((route) => fetch(server.url + route).then((response) => response.text())));
  await sleep(3000);
  const blocked = await run(url, `SELECT ${pooled} AND wait_event_type = 'Lock'`);
  await locker.end();
  await replies;
  return blocked.length;
}

/** In MB. Only Linux tells. */
function residentMemory(pid: number): number {
  const status = fs.existsSync(`/proc/${pid}/status`) ? fs.readFileSync(`/proc/${pid}/status`, 'utf8') : '';
  return Number(/VmRSS:\s*(\d+)/.exec(status)?.[1]) / 1024;
}

/** The median of each fifth of the run, in MB. Resident memory swings with the collector, so it cannot show a leak. */
async function watchMemory({ pid }: Server): Promise<{ live: number[]; resident: number[] }> {
  const samples = 5;
  const resident: number[] = [];
  while (resident.length < 5 * samples) {
    await sleep(duration / 5 / samples);
    resident.push(residentMemory(pid));
    process.kill(pid, 'SIGUSR2');
  }
  await sleep(2000);
  const lines = fs.readFileSync(heapFile, 'utf8').trim().split('\n');
  const medians = (values: readonly number[]): number[] =>
    [0, 1, 2, 3, 4].map(
      (fifth) => values.slice(fifth * samples, (fifth + 1) * samples).sort((a, b) => a - b)[samples >> 1] ?? Number.NaN,
    );
  return { live: medians(lines.map((bytes) => Number(bytes) / 2 ** 20)), resident: medians(resident) };
}

function serveWithProbe(url: string): Promise<Server> {
  const probe = pathToFileURL(inProject('bench/heap-probe.mjs'));
  Object.assign(process.env, { NODE_OPTIONS: `--expose-gc --import ${probe}`, HEAP_PROBE_FILE: heapFile });
  return serveAppsearch(url);
}

async function soak(server: Server, url: string, restart: () => Promise<void>): Promise<Figure[]> {
  const actions = await actionsOn(url);
  const before = await capacityOf(server, url);
  progress(`${options.clients} clients search for ${options.minutes} minutes`);
  const end = performance.now() + duration;
  const clients = Array.from({ length: options.clients }, () => client(actions, senderTo(server), end));
  const [memory] = await Promise.all([watchMemory(server), sleep(duration / 2).then(restart), ...clients]);
  const after = await capacityOf(server, url);
  await sleep(idleLifetime);
  const left = (await run(url, `SELECT ${pooled}`)).length;

  printTable('Requests', ['Outcome', 'Number'], [...outcomes].sort());
  const none = (name: string, pattern: RegExp): Figure => {
    const count = [...outcomes].reduce((sum, [outcome, times]) => sum + (pattern.test(outcome) ? times : 0), 0);
    return { name, measured: String(count), target: '0', met: count === 0 };
  };
  // The first fifth is for warming up.
  const [, early = 0, , , late = 0] = memory.live;
  return [
    none('Status 500', /^500/),
    none('Wrong answers', /^wrong/),
    none('Other failures while the database was up', /was up$/),
    {
      name: 'Live memory in each fifth of the run',
      measured: `${memory.live.map(digits).join(', ')} MB`,
      target: 'the last ≤ 1.1 × the second',
      met: late <= 1.1 * early,
    },
    { name: 'Resident memory', measured: `${memory.resident.map(digits).join(', ')} MB` },
    {
      name: 'Searches and exports that can run at once',
      measured: `${before} before, ${after} after`,
      target: 'the same',
      met: before > 0 && before === after,
    },
    { name: 'Connections left once idle ones have closed', measured: String(left), target: '0', met: left === 0 },
  ];
}

const serverOptions = { port: await freePort(), settings: { fsync: 'off' } };
let database = await openEmbedded(folder, serverOptions);

async function restart(): Promise<void> {
  progress('restarting the database');
  outage.from = performance.now();
  await database.close();
  await sleep(downtime);
  database = await openEmbedded(folder, serverOptions);
  outage.until = performance.now();
}

try {
  const url = await carsDatabase(database.url, options.cars);
  const figures = await using(serveWithProbe(url), (server) => soak(server, url, restart));
  printFigures(figures);
  if (figures.some(({ met }) => met === false)) process.exitCode = 1;
} finally {
  await database.close();
  fs.rmSync(folder, { recursive: true, force: true });
}
