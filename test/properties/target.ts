import type { Knex } from 'knex';
import { createDatabase } from '../support/database.js';
import { createMariadb, isMysql } from '../support/mariadb.js';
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

// Each database gets the next of these, so that every run meets several collations and modes.
const settings = [
  ['utf8mb4_general_ci', ''],
  ['utf8mb4_bin', 'ANSI,NO_BACKSLASH_ESCAPES,HIGH_NOT_PRECEDENCE'],
  ['utf8mb4_unicode_520_ci', 'TRADITIONAL,ONLY_FULL_GROUP_BY'],
  ['utf8mb3_unicode_ci', 'NO_BACKSLASH_ESCAPES'],
  ['utf8mb4_turkish_ci', 'ANSI_QUOTES'],
];
let created = 0;

export const mariadb: Target = {
  types: {
    text: 'varchar(40)',
    integer: 'int',
    bigint: 'bigint',
    decimal: 'decimal(30, 2)',
    float: 'float',
    boolean: 'boolean',
    date: 'date',
    time: 'time(6)',
    timestamp: 'datetime(6)',
    instant: 'timestamp(6) null',
    enum: `enum('${states.join("', '")}')`,
    ...(!isMysql && { uuid: 'uuid' }),
    json: 'json',
  },
  async createDatabase() {
    const [collation, mode] = settings[created++ % settings.length]!;
    const session = `SET time_zone = '+09:00', sql_mode = '${mode}'`;
    return (await createMariadb(`ALTER DATABASE COLLATE ${collation}`, { session })).db;
  },
  stored(kind, value) {
    if (kind !== 'instant') return kind === 'json' ? JSON.stringify(value) : value;
    const [whole, fraction] = String(value).split('.');
    const local = new Date(Date.parse(`${whole}Z`) + 9 * 3_600_000);
    return `${local.toISOString().slice(0, 19)}.${fraction}`;
  },
};
