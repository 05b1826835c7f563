import fs from 'node:fs';
import pg from 'pg';
import { appsearch, inProject } from './processes.js';
import { progress } from './report.js';

export async function run(url: string, statement: string): Promise<Record<string, unknown>[]> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(statement)).rows;
  } finally {
    await client.end();
  }
}

/** The URL of a database on the server. It is filled once and kept, and counts as there only when `fill` has finished. */
export async function keptDatabase(
  server: string,
  name: string,
  fill: (url: string) => Promise<unknown>,
): Promise<string> {
  const urlOf = (database: string): string => Object.assign(new URL(server), { pathname: database }).href;
  if ((await run(server, `SELECT FROM pg_database WHERE datname = '${name}'`)).length === 0) {
    const draft = `${name}_draft`;
    await run(server, `DROP DATABASE IF EXISTS ${draft}`);
    await run(server, `CREATE DATABASE ${draft}`);
    await fill(urlOf(draft));
    await run(server, `ALTER DATABASE ${draft} RENAME TO ${name}`);
  }
  return urlOf(name);
}

export function fillWithCars(url: string, cars: number): Promise<unknown> {
  progress(`making ${cars.toLocaleString('en')} cars`);
  return run(url, `SET bench.cars = '${cars}'; ${fs.readFileSync(inProject('bench/dataset.sql'), 'utf8')}`);
}

/** The dataset, with the advisor's indexes and no others. */
export async function carsDatabase(server: string, cars: number): Promise<string> {
  const url = await keptDatabase(server, `appsearch_bench_${cars}`, (draft) => fillWithCars(draft, cars));
  await appsearch(url, 'indexes', '--apply');
  await run(url, 'VACUUM');
  return url;
}
