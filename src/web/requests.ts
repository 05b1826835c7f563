import type { Request } from 'express';
import { SearchError } from '../schema/errors.js';
import { t } from './request-messages.js';

/** Unlike the other things that can be too large, a body has a status of its own. */
export class BodyTooLarge extends SearchError {
  constructor(mostBytes: number) {
    super([{ code: 'too_large', path: [], message: t('request.tooLarge', { bytes: mostBytes }) }]);
  }
}

/** Reads the raw address, since the host's query parser may limit or reshape what it finds. */
export function queryOf({ url }: Request): URLSearchParams {
  const start = url.indexOf('?');
  return new URLSearchParams(start < 0 ? '' : url.slice(start));
}
