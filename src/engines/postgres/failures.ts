import { SearchError } from '../../schema/errors.js';
import { type FailureKind, failure } from '../failures.js';

export const cancelled = '57014';
export const invalidPattern = '2201B';

/** By SQLSTATE or its start. The first that fits counts, and the rest are `misfit`. */
const failures: readonly (readonly [RegExp, FailureKind])[] = [
  [/^(57014|55P03|25P04)/, 'timeout'],
  // A shutdown, a killed process, and PgBouncer's own errors. Other states of class 08 are those of a shard.
  [/^(57P|25P03|08P01)/, 'lost'],
  [/^54/, 'oversized'],
  [/^42501/, 'denied'],
  // What may pass by itself: a shard's connection, a deadlock, a lack of memory or disk, an old snapshot.
  [/^(08|40|53|55006|57|58|72|HV)/, 'failed'],
];

/** The SQLSTATE, or nothing where the error does not come from the server. */
export function stateOf(error: unknown): string {
  const { code, severity } = Object(error instanceof SearchError ? error.cause : error);
  return typeof code === 'string' && severity ? code : '';
}

export function explainFailure(error: unknown): SearchError {
  if (error instanceof SearchError) return error;
  const state = stateOf(error);
  if (!state) return failure('lost', error);
  if (state === invalidPattern) return failure('complexPattern', error);
  if (state.startsWith('22')) return failure('outOfRange', error);
  // The routine's name, unlike the message, is the same in every language of the server.
  if (state === '55000' && Object(error).routine === 'ExecOpenScanRelation') return failure('unpopulated', error);
  return failure(failures.find(([states]) => states.test(state))?.[1] ?? 'misfit', error);
}
