import { type ErrorCode, SearchError } from '../schema/errors.js';

const failures = {
  timeout: ['timeout', 'The search took too long. Narrow it: add a condition, or use a longer or more exact term.'],
  stalled: ['timeout', 'The export was stopped, because its rows were no longer being read.'],
  busy: ['unavailable', 'Too many searches are running at the moment. Try again shortly.'],
  abandoned: ['unavailable', 'The search was stopped, because nobody waits for it any more.'],
  /** No connection to be had, or it broke. Another server may do better. */
  lost: ['unavailable', 'The database is not available at the moment. Try again shortly.'],
  /** The connection is sound, but the server gave the statement up: a deadlock, a full disk, a shard that is down. */
  failed: ['unavailable', 'The database could not finish this search. Try again shortly.'],
  denied: ['unavailable', 'The database does not allow this search.'],
  /** The statement does not fit the tables. It becomes `changed` if the catalog turns out to differ. */
  misfit: ['internal', 'The database could not run this search.'],
  changed: ['unavailable', 'A table or column of this search has changed in the database. Try again.'],
  oversized: ['too_large', 'The search is too large for the database. Use fewer conditions or values.'],
} as const satisfies Record<string, readonly [ErrorCode, string]>;

/** Why a read failed, in terms that are the same for every engine. */
export type FailureKind = keyof typeof failures;

/** What each fault is reported with, for a page's table of messages. */
export const failureWords = Object.fromEntries(
  Object.entries(failures).map(([kind, [, message]]) => [`fault.${kind}`, message]),
) as Readonly<Record<`fault.${FailureKind}`, string>>;

const known = new WeakMap<object, FailureKind>();

/** What to tell the person searching. A driver's own message holds SQL, so it stays in `cause`. */
export function failure(kind: FailureKind, cause?: unknown): SearchError {
  const [code, message] = failures[kind];
  const error = new SearchError([{ code, path: [], message }], cause === undefined ? undefined : { cause });
  known.set(error, kind);
  return error;
}

export function failureKindOf(error: unknown): FailureKind | undefined {
  return error instanceof SearchError ? known.get(error) : undefined;
}
