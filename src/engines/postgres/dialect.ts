import type { Dialect } from '../../sql/dialect.js';
import type { Installation } from './catalog.js';

export function postgresDialect(installation: Installation): Dialect {
  return installation;
}
