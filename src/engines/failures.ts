import { translator } from '../i18n/translate.js';
import { type ErrorCode, SearchError } from '../schema/errors.js';

const failures = {
  timeout: ['timeout', 'The search took too long. Narrow it: add a condition, or use a longer or more exact term.'],
  stalled: ['timeout', 'The export was stopped, because its rows were no longer being read.'],
  busy: ['unavailable', 'Too many searches are running at the moment. Try again shortly.'],
  abandoned: ['unavailable', 'The search was stopped, because nobody waits for it any more.'],
  /** No connection to be had, or it broke. Another server may do better. */
  lost: ['unavailable', 'The database is not available at the moment. Try again shortly.'],
  /** The server is there, but does not accept the user, the password or the name of the database. */
  login: ['unavailable', 'The database refuses the login. An administrator has to correct the connection settings.'],
  /** The connection is sound, but the server gave the statement up: a deadlock, a full disk, a shard that is down. */
  failed: ['unavailable', 'The database could not finish this search. Try again shortly.'],
  denied: ['unavailable', 'The database does not allow this search.'],
  /** The statement does not fit the tables. It becomes `changed` if the catalog turns out to differ. */
  misfit: ['internal', 'The database could not run this search.'],
  changed: ['unavailable', 'A table or column of this search has changed in the database. Try again.'],
  unpopulated: [
    'unavailable',
    'This search reads a materialized view that has never been filled. An administrator has to run REFRESH MATERIALIZED VIEW.',
  ],
  complexPattern: ['invalid_value', 'The pattern is too complex for the database.'],
  outOfRange: ['invalid_value', 'A value is out of range for its field.'],
  longValues: [
    'too_large',
    'Some values are too long for the database to sort. Sort by another field, or show fewer columns.',
  ],
  longText: [
    'invalid_value',
    'The pattern takes the database too many steps on a long text. Begin it with a fixed word, or use "contains".',
  ],
  oversized: ['too_large', 'The search is too large for the database. Use fewer conditions or values.'],
} as const satisfies Record<string, readonly [ErrorCode, string]>;

/** Why a read failed, in terms that are the same for every engine. */
export type FailureKind = keyof typeof failures;

/** What each fault is reported with, for a page's table of messages. */
export const failureWords = Object.fromEntries(
  Object.entries(failures).map(([kind, [, message]]) => [`fault.${kind}`, message]),
) as Readonly<Record<`fault.${FailureKind}`, string>>;

const t = translator(failureWords);

const known = new WeakMap<object, FailureKind>();

/** What to tell the person searching. A driver's own message holds SQL, so it stays in `cause`. */
export function failure(kind: FailureKind, cause?: unknown): SearchError {
  const [code] = failures[kind];
  const message = t(`fault.${kind}`);
  const error = new SearchError([{ code, path: [], message }], cause === undefined ? undefined : { cause });
  known.set(error, kind);
  return error;
}

/** By the error's `code`: a SQLSTATE from pg, a name from mysql2, or Node's reason for distrusting a certificate. */
const loginRefusals = [
  /^(28...|3D000)$/,
  /^ER_((DB)?ACCESS_DENIED|BAD_DB_ERROR|HOST_(NOT_PRIVILEGED|IS_BLOCKED)|ACCOUNT_HAS_BEEN_LOCKED|MUST_CHANGE_PASSWORD)/,
  /^(ER_(SECURE_TRANSPORT_REQUIRED|NOT_SUPPORTED_AUTH_MODE|PLUGIN_IS_NOT_LOADED)|HANDSHAKE_\w*SSL|PUBLIC_KEY_RETRIEVAL)/,
  /CERT/,
];

/** For a connection that could not be made. A refused login is `lost` too, so that another server gets its turn. */
export function connectionFailure(cause: unknown): SearchError {
  const error = failure(loginRefusals.some((codes) => codes.test(Object(cause).code)) ? 'login' : 'lost', cause);
  known.set(error, 'lost');
  return error;
}

export function failureKindOf(error: unknown): FailureKind | undefined {
  return error instanceof SearchError ? known.get(error) : undefined;
}
