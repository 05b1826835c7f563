import type { Knex } from 'knex';
import type { Connection, ResultSetHeader } from 'mysql2';
import { isTextual } from '../../../schema/column-type.js';
import { ConfigurationError } from '../../../schema/errors.js';
import type { Table } from '../../../schema/table.js';
import type { Sql } from '../../../sql/fragment.js';
import type { LoadSession } from '../../loading.js';
import type { Cells } from '../../session.js';
import { asText } from '../protocol.js';
import { literal, name, render, tableName } from '../quoting.js';
import type { Server } from '../server.js';
import { isSpatial } from '../types.js';
import { sequenceOf } from './defaults.js';
import { valueRows } from './literals.js';
import { refusalOf } from './refusals.js';
import { creatingScratch } from './scratch.js';
import { withTwins } from './twins.js';

// A bad value must be an error and not a warning, and a key of 0 must stay 0.
const settings = `SET sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,NO_ENGINE_SUBSTITUTION', time_zone = '+00:00',
  foreign_key_checks = 1, unique_checks = 1, sql_safe_updates = 0, sql_select_limit = DEFAULT`;

const productSettings = {
  // Without this a join on columns that have no index, such as a declared natural key, compares every pair of rows.
  MariaDB: 'SET join_cache_level = 4',
  // The catalog would give a table's AUTO_INCREMENT as it was up to a day ago.
  MySQL: 'SET information_schema_stats_expiry = 0',
};

export async function transaction<T>(
  db: Knex,
  server: Server,
  keep: boolean,
  work: (session: LoadSession) => Promise<T>,
): Promise<T> {
  const connection: Connection = await db.client.acquireConnection();
  const query = async (sql: string): Promise<unknown> => (await connection.promise().query({ ...asText, sql }))[0];
  try {
    await query(settings);
    await query(productSettings[server.product]);
    await query('START TRANSACTION');
    const result = await work(sessionOver(query, server, keep));
    await query(keep ? 'COMMIT' : 'ROLLBACK');
    return result;
  } catch (error) {
    await query('ROLLBACK').catch(() => {});
    throw error;
  } finally {
    // The settings and the temporary tables last as long as the connection, so it does not go back into use.
    connection.destroy();
    await db.client.releaseConnection(connection);
  }
}

const written = (fragment: Sql): string => render(fragment, String);

function sessionOver(query: (sql: string) => Promise<unknown>, server: Server, keep: boolean): LoadSession {
  const scratches = new Set<string>();
  const run = async (statement: string): Promise<unknown> =>
    query(server.product === 'MySQL' ? await withTwins(statement, scratches, query) : statement);
  const rows = (statement: string): Promise<Cells[]> => run(statement) as Promise<Cells[]>;
  const first = async (statement: string): Promise<string> => (await rows(statement))[0]?.[0] ?? '0';
  const listing = ({ schema, name }: Table): string =>
    `information_schema.tables t WHERE t.table_schema = ${literal(schema).text} AND t.table_name = ${literal(name).text}`;
  const nothing = async (): Promise<void> => {};

  const session: LoadSession = {
    checksCircles: false,
    name: (identifier) => written(name(identifier)),
    tableName: (table) => written(tableName(table)),
    rows,

    async change(statements, options) {
      // Foreign keys are checked row by row and cannot be deferred.
      if (options?.circular) await query('SET foreign_key_checks = 0');
      try {
        const counts: number[] = [];
        for (const statement of statements) counts.push(((await run(statement)) as ResultSetHeader).affectedRows);
        return counts;
      } finally {
        if (options?.circular) await query('SET foreign_key_checks = 1');
      }
    },

    async attempt(work) {
      await query('SAVEPOINT attempt');
      return work().then(
        () => undefined,
        async (error: unknown) => {
          const refusal = refusalOf(error);
          if (!refusal) throw error;
          await query('ROLLBACK TO attempt');
          return refusal;
        },
      );
    },

    async checkUndoable(table) {
      const [[storage] = []] = await rows(`
        SELECT t.engine FROM ${listing(table)}
        AND t.engine NOT IN (SELECT engine FROM information_schema.engines WHERE transactions = 'YES')`);
      if (!storage) return;
      const advice = `Run: ALTER TABLE ${session.tableName(table)} ENGINE = InnoDB`;
      throw new ConfigurationError(`${table.key} is stored by ${storage}, which cannot undo a failed load. ${advice}`);
    },

    async createScratch(scratch) {
      for (const statement of creatingScratch(scratch)) await query(statement);
      scratches.add(scratch.name);
    },
    async append(scratch, values) {
      const columns = scratch.columns.map((column) => column.name).join(', ');
      await query(`INSERT INTO ${scratch.name} (${columns}) VALUES ${valueRows(scratch, values)}`);
    },
    indexPlaces: nothing,
    // ANALYZE would commit, and InnoDB renews its statistics by itself.
    analyze: nothing,
    checkDeferred: nothing,

    update: ({ target, source, where, set }) =>
      `UPDATE ${target} t, ${source} s SET ${set.map(([column, value]) => `t.${column} = ${value}`).join(', ')} WHERE ${where}`,
    insert: (table, columns, select) => `INSERT INTO ${session.tableName(table)} (${columns.join(', ')}) ${select}`,
    converted: (_, value) => value,
    differs({ type }, left, right) {
      const exact = (value: string): string =>
        isTextual(type) && !isSpatial(type) ? `CAST(${value} AS BINARY)` : value;
      return `NOT (${exact(left)} <=> ${exact(right)})`;
    },

    // AUTO_INCREMENT moves past the keys that are written. A sequence does not, and no rollback moves it back.
    async advance(table, column, scratch, copy) {
      const sequence = sequenceOf(column.default);
      if (!sequence || !keep) return;
      const stored = await first(`SELECT max(${session.name(column.name)}) FROM ${session.tableName(table)}`);
      const highest = await first(`SELECT greatest(coalesce(max(${copy}), 0), ${stored}) FROM ${scratch.name}`);
      await query(`SELECT SETVAL(${sequence}, ${highest})`);
    },

    async generate(table, column, scratch, copy) {
      const counts = column.serial && !sequenceOf(column.default);
      if (counts) {
        // The lock keeps others from adding rows with the numbers that are handed out here.
        const key = session.name(column.name);
        const stored = await first(
          `SELECT ${key} FROM ${session.tableName(table)} ORDER BY ${key} DESC LIMIT 1 FOR UPDATE`,
        );
        const used = await first(`SELECT t.auto_increment - 1 FROM ${listing(table)}`);
        await query(`SELECT greatest(coalesce(max(${copy}), 0), ${stored}, ${used}) INTO @key FROM ${scratch.name}`);
      }
      const value = counts ? '(@key := @key + 1)' : column.default;
      await query(`UPDATE ${scratch.name} SET ${copy} = ${value} WHERE ${copy} IS NULL ORDER BY place`);
    },
  };
  return session;
}
