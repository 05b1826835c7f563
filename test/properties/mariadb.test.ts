import { describe } from 'vitest';
import { createMariadb, hasMariadb } from '../support/mariadb.js';
import { describeHttpProperties } from './http-properties.js';
import { describeProperties } from './properties.js';
import type { Target } from './target.js';
import { states } from './world.js';

// Each database gets the next of these, so that every run meets several collations and modes.
const settings = [
  ['utf8mb4_general_ci', ''],
  ['utf8mb4_bin', 'ANSI,NO_BACKSLASH_ESCAPES,HIGH_NOT_PRECEDENCE'],
  ['utf8mb4_unicode_520_ci', 'TRADITIONAL,ONLY_FULL_GROUP_BY'],
  ['utf8mb3_unicode_ci', 'NO_BACKSLASH_ESCAPES'],
  ['utf8mb4_turkish_ci', 'ANSI_QUOTES'],
];
let created = 0;

const mariadb: Target = {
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
    uuid: 'uuid',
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

describe.skipIf(!hasMariadb)('on MariaDB', () => {
  describeProperties(mariadb);
  describeHttpProperties(mariadb);
});
