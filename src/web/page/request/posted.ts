import express, { type Request, type RequestHandler, type Response } from 'express';
import { searchError } from '../../../schema/errors.js';
import { BodyTooLarge } from '../../requests.js';

/**
 * A search too long for an address is posted as a form with the one field `search`, which holds the query string.
 * As one field it comes through a body parser of the host's whole.
 */
export function postedReader(limit: number): (request: Request, response: Response) => Promise<URLSearchParams> {
  const parse: RequestHandler = express.text({ type: 'urlencoded', limit });
  return async (request, response) => {
    const failure = await new Promise<unknown>((resolve) => parse(request, response, resolve));
    if ((failure as { status?: number } | undefined)?.status === 413) throw new BodyTooLarge(limit);
    const { body } = request;
    const search: unknown = typeof body === 'string' ? new URLSearchParams(body).get('search') : body?.search;
    if (typeof search === 'string') return new URLSearchParams(search);
    throw searchError(
      'invalid_query',
      [],
      'A posted search is a form with the field "search", which holds its query string.',
    );
  };
}
