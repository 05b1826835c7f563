import { refusal, SearchError } from '../../schema/errors.js';

export const cancelled = '57014';
export const invalidPattern = '2201B';

export function stateOf(error: unknown): string {
  const original = error instanceof SearchError ? error.cause : error;
  const code: unknown = (original as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : '';
}

/** What to tell the person searching. The driver's own message holds SQL, so it stays in `cause`. */
export function explainFailure(error: unknown): SearchError {
  if (error instanceof SearchError) return error;
  const state = stateOf(error);
  const say = (code: Parameters<typeof refusal>[0], message: string): SearchError => refusal(code, [], message, error);

  if (state === cancelled || state === '55P03') {
    return say('timeout', 'The search took too long. Narrow it: add a condition, or use a longer or more exact term.');
  }
  if (state === invalidPattern) return say('invalid_value', 'The pattern is too complex for the database.');
  if (state.startsWith('22')) return say('invalid_value', 'A value is out of range for its field.');
  if (state.startsWith('54')) return say('too_large', 'The search is too complex for the database.');
  if (state === '42703' || state === '42P01') {
    return say('unavailable', 'A table or column of this search has changed in the database. Try again.');
  }
  if (state === '42501') return say('unavailable', 'The database does not allow this search.');
  if (/^(42|25|0A|P0|XX|21)/.test(state)) return say('internal', 'The database could not run this search.');
  return say('unavailable', 'The database is not available at the moment. Try again shortly.');
}
