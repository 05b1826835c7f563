import { SearchError } from '../../schema/errors.js';
import { type FailureKind, failure } from '../failures.js';

/** The server's numbers for the errors that are met by name. */
export const errorNumbers = { sortMemory: 1038, indexNameTaken: 1061, lockWait: 1205, patternSteps: 3699 };

/** MariaDB has one number for every broken pattern, MySQL a range. */
export function isPatternError(number: number): boolean {
  return (number >= 3684 && number <= 3700) || [1139, 3887, 3900, 4007].includes(number);
}

// An error that is not listed here is taken to last, so nobody is told to try again for it.
const failures: readonly (readonly [FailureKind, readonly number[]])[] = [
  // The time limit on MariaDB and on MySQL, a lock that was waited for, a sort that the limit broke off, KILL QUERY.
  ['timeout', [1969, 3024, errorNumbers.lockWait, 1028, 1317]],
  // Too many connections, a cluster's node that is not ready, a shutdown, a killed connection, one that was idle too long.
  ['lost', [1040, 1203, 1047, 1053, 1152, 1927, 4031]],
  // A deadlock, a table that was rebuilt meanwhile, an account's quota for the hour, a federated table's server.
  ['failed', [1213, 1020, 1412, 1615, 1226, 1429, 1430]],
  // The network, and a server that is short of memory, disk space, threads or locks.
  ['failed', [1158, 1159, 1160, 1161, 3, 5, 1021, 1026, 1037, 1041, 1114, 1135, 1206]],
  // `max_join_size`, tables in a join, columns, the packet, the stack, nested subqueries, the parser's memory.
  ['oversized', [1104, 1116, 1117, 1153, 1436, 1473, 3170]],
  ['longValues', [errorNumbers.sortMemory]],
  // The steps and the stack of a regular expression on MySQL.
  ['longText', [errorNumbers.patternSteps, 3698]],
  ['denied', [1044, 1045, 1142, 1143, 1227, 1370]],
];

/** The server's number for an error, or 0 where it does not come from the server. */
export function numberOf(error: unknown): number {
  const { errno, sqlState } = Object(error instanceof SearchError ? error.cause : error);
  return typeof errno === 'number' && errno > 0 && sqlState !== undefined ? errno : 0;
}

export function explainFailure(error: unknown): SearchError {
  if (error instanceof SearchError) return error;
  const number = numberOf(error);
  if (number === 0) return failure('lost', error);
  const kind = failures.find(([, numbers]) => numbers.includes(number))?.[0];
  if (kind) return failure(kind, error);
  if (isPatternError(number)) return failure('complexPattern', error);
  return failure(String(Object(error).sqlState).startsWith('22') ? 'outOfRange' : 'misfit', error);
}

/** What is wrong with a pattern, from the server's error, to follow "This pattern is broken: ". */
export function patternFaultIn(error: unknown): string {
  const message = String(Object(Object(error).cause).sqlMessage);
  // MariaDB quotes the words of PCRE.
  return mysqlPatternFaults[numberOf(error)] ?? /'(.*) at offset \d+'$/.exec(message)?.[1] ?? 'it is not valid';
}

const mysqlPatternFaults: Readonly<Record<number, string>> = {
  3685: 'unknown property or character class',
  3688: 'a quantifier has nothing to repeat, or a group begins with unknown signs',
  3689: 'unfinished or unknown escape sequence',
  3690: 'it uses a feature that MySQL lacks',
  3691: 'parentheses are not balanced',
  3692: 'a count must look like {2} or {2,5}',
  3693: 'numbers out of order in {} quantifier',
  3694: 'reference to a group that does not exist',
  3695: 'a lookbehind must be of limited length',
  3696: 'missing terminating ] for character class',
  3697: 'range out of order in character class',
  3887: 'invalid group name',
  3900: 'unknown flag',
  4007: 'number too big in {} quantifier',
};
