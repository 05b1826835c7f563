export type ErrorCode =
  | 'invalid_query'
  | 'unknown_model'
  | 'unknown_field'
  | 'unknown_operator'
  | 'invalid_value'
  | 'too_large'
  | 'forbidden'
  | 'not_found'
  | 'unavailable'
  | 'timeout'
  | 'internal';

/** One thing wrong with a search, in words that are safe to show to the person who asked. */
export interface Problem {
  readonly code: ErrorCode;
  /** Where in the query: `['where', 'and', 1, 'value']`. Empty for the search as a whole. */
  readonly path: readonly (string | number)[];
  readonly message: string;
  /** For a condition written in the text syntax, the part at fault: `text.slice(start, end)`. */
  readonly position?: { readonly start: number; readonly end: number };
  /** For a value that was refused, what may have been meant. `value` is the term to send instead. */
  readonly corrections?: readonly { readonly value: string; readonly label: string }[];
}

/** A search that was refused or could not finish. */
export class SearchError extends Error {
  override readonly name = 'SearchError';
  readonly errors: readonly Problem[];

  constructor(errors: readonly Problem[], options?: ErrorOptions) {
    super(errors.map((problem) => problem.message).join(' '), options);
    this.errors = errors;
  }
}

export function searchError(code: ErrorCode, path: Problem['path'], message: string, cause?: unknown): SearchError {
  return new SearchError([{ code, path, message }], cause === undefined ? undefined : { cause });
}

/** A developer's mistake, found at start-up. Its message is one line that says what to change. */
export class ConfigurationError extends Error {
  override readonly name = 'ConfigurationError';
}
