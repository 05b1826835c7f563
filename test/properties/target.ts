import type { Knex } from 'knex';
import { createDatabase } from '../support/database.js';
import { type Kind, states, type Value } from './world.js';

/** What the properties need to know of a database engine. */
export interface Target {
  /** The column type for each kind. Columns of a kind that has none are left out. */
  readonly types: Readonly<Partial<Record<Kind, string>>>;
  /** An empty database that goes when the test file ends. */
  createDatabase(): Promise<Knex>;
  /** A value that is not NULL, as the driver should be given it. */
  stored(kind: Kind, value: Value): unknown;
}

export const postgres: Target = {
  types: {
    text: 'text',
    integer: 'integer',
    bigint: 'bigint',
    decimal: 'numeric(30, 2)',
    float: 'real',
    boolean: 'boolean',
    date: 'date',
    time: 'time',
    timestamp: 'timestamp',
    instant: 'timestamptz',
    interval: 'interval',
    enum: 'state',
    uuid: 'uuid',
    array: 'text[]',
    json: 'jsonb',
  },
  createDatabase: async () => (await createDatabase(`CREATE TYPE state AS ENUM ('${states.join("', '")}')`)).db,
  stored: (kind, value) => (kind === 'instant' ? `${value}+00` : kind === 'json' ? JSON.stringify(value) : value),
};
