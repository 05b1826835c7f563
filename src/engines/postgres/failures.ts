import { SearchError, searchError } from '../../schema/errors.js';
import { type FailureKind, failure } from '../failures.js';

export const cancelled = '57014';
export const invalidPattern = '2201B';

/** By SQLSTATE or its start. The first that fits counts. */
const failures: readonly (readonly [RegExp, FailureKind])[] = [
  [/^(57014|55P03|25P04)/, 'timeout'],
  // A shutdown, a killed process, and PgBouncer's own errors. Other states of class 08 are those of a shard.
  [/^(57P|25P03|08P01)/, 'lost'],
  [/^54/, 'oversized'],
  [/^42501/, 'denied'],
  [/^(42|25|3F|0A|P0|XX|21)/, 'misfit'],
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
  if (state === invalidPattern) {
    return searchError('invalid_value', [], 'The pattern is too complex for the database.', error);
  }
  if (state.startsWith('22')) return searchError('invalid_value', [], 'A value is out of range for its field.', error);
  return failure(failures.find(([states]) => states.test(state))?.[1] ?? 'failed', error);
}
