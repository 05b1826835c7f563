import { SearchError, searchError } from '../../schema/errors.js';
import { type FailureKind, failure } from '../failures.js';

/** MariaDB has one number for every broken pattern, MySQL a range. */
export function isPatternError(number: number): boolean {
  return number === 1139 || (number >= 3684 && number <= 3700) || number === 3887 || number === 3900;
}

const failures: readonly (readonly [FailureKind, readonly number[]])[] = [
  // The time limit on MariaDB and on MySQL, a lock that was waited for, a sort that the limit broke off, KILL QUERY.
  ['timeout', [1969, 3024, 1205, 1028, 1317]],
  // Too many connections, a shutdown, a killed connection, one that was idle for too long.
  ['lost', [1040, 1053, 1152, 1927, 4031]],
  // Memory for sorting, tables in a join, columns, the packet, the stack, nested subqueries.
  ['oversized', [1038, 1116, 1117, 1153, 1436, 1473]],
  ['denied', [1044, 1142, 1143, 1227, 1370]],
  // A FULLTEXT index that is gone, collations that do not mix, a view or a table that has changed.
  ['misfit', [1191, 1214, 1267, 1270, 1271, 1356, 1412]],
];

/** The server's number for an error, or 0 where it does not come from the server. */
export function numberOf(error: unknown): number {
  const { errno, sqlState } = Object(error instanceof SearchError ? error.cause : error);
  return typeof errno === 'number' && errno > 0 && sqlState !== undefined ? errno : 0;
}

export function tooComplexPattern(cause: unknown): SearchError {
  return searchError('invalid_value', [], 'The pattern is too complex for the database.', cause);
}

export function explainFailure(error: unknown): SearchError {
  if (error instanceof SearchError) return error;
  const number = numberOf(error);
  if (number === 0) return failure('lost', error);
  if (isPatternError(number)) return tooComplexPattern(error);
  const kind = failures.find(([, numbers]) => numbers.includes(number))?.[0];
  if (kind) return failure(kind, error);
  const state = String(Object(error).sqlState);
  if (state.startsWith('22')) return searchError('invalid_value', [], 'A value is out of range for its field.', error);
  return failure(/^(42|25|21|0A)/.test(state) ? 'misfit' : 'failed', error);
}
