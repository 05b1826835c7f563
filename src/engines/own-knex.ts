import { createRequire } from 'node:module';
import type { knex as createKnex, Knex } from 'knex';
import { ConfigurationError } from '../schema/errors.js';

/** Knex and the drivers are loaded on first use, so that an application loads only its own. */
const load = createRequire(import.meta.url);

export type DriverPackage = 'pg' | 'mysql2';

/**
 * A Knex instance whose driver is appsearch's own dependency. Knex would look for the driver from its own folder,
 * where a package manager that does not hoist, such as pnpm, has not put it.
 */
export function ownKnex(driverPackage: DriverPackage, config: Omit<Knex.Config, 'client'>): Knex {
  const knex: typeof createKnex = load('knex');
  const driver = loadDriver(driverPackage);
  // Without a connection, Knex loads no driver.
  const Dialect: typeof Knex.Client = knex({ client: driverPackage }).client.constructor;
  class Client extends Dialect {
    _driver(): unknown {
      return driver;
    }
  }
  // Knex would print every lost connection with its stack. Each also reaches the caller as an error.
  return knex({ client: Client, log: { warn: () => {} }, ...config });
}

function loadDriver(name: DriverPackage): unknown {
  try {
    return load(name);
  } catch (cause) {
    const databases = name === 'pg' ? 'PostgreSQL needs' : 'MySQL and MariaDB need';
    throw new ConfigurationError(`${databases} the package ${name}. Run: npm install ${name}`, { cause });
  }
}
