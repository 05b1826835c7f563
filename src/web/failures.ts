import type { Request } from 'express';
import { type ErrorCode, type Problem, SearchError } from '../schema/errors.js';
import type { Mount } from './mount.js';
import { t } from './request-messages.js';
import { BodyTooLarge } from './requests.js';

/** How to answer a request that failed. It holds no SQL, no stack and no words of a hook's own error. */
export interface Failure {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly errors: readonly Problem[];
}

export const statuses: Readonly<Record<ErrorCode, number>> = {
  invalid_query: 400,
  unknown_model: 400,
  unknown_field: 400,
  unknown_operator: 400,
  invalid_value: 400,
  too_large: 400,
  forbidden: 403,
  not_found: 404,
  internal: 500,
  unavailable: 503,
  timeout: 504,
};

const secondsBeforeRetry = '1';

/** Also reports to `onError` what the developer must hear of, so call it once for each failure. */
export function failureOf({ options }: Pick<Mount, 'options'>, error: unknown, request: Request): Failure {
  const internal: Problem = { code: 'internal', path: [], message: t('request.internal') };
  const errors = error instanceof SearchError && error.errors.length > 0 ? error.errors : [internal];
  const { code } = errors[0] ?? internal;
  // A search that is cancelled because its client left fails too, and that is nobody's fault.
  const isOutage = code === 'unavailable' && !request.socket.destroyed;
  if (code === 'internal' || isOutage) report(options, error, request);
  return {
    status: error instanceof BodyTooLarge ? 413 : statuses[code],
    headers: code === 'unavailable' ? { 'Retry-After': secondsBeforeRetry } : {},
    errors,
  };
}

function report(options: Mount['options'], error: unknown, request: Request): void {
  // The query string is left out, since it holds what people searched for.
  const log = (cause: unknown): void =>
    console.error('appsearch: %s %s failed:', request.method, request.baseUrl + request.path, cause);
  if (!options.onError) log(error);
  // A reporter that fails, at once or later, must not take the answer or the process with it.
  else (async () => options.onError?.(error, request))().catch(log);
}
