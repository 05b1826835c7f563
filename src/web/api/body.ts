import express, { type Request, type Response } from 'express';
import { searchError } from '../../schema/errors.js';
import { BodyTooLarge } from '../requests.js';

export type BodyReader = (request: Request, response: Response) => Promise<unknown>;

const jsonType = /^\s*application\/([\w.-]+\+)?json\s*(;|$)/i;

/** Reads a request's JSON, whether or not a parser of the host's has been there first. */
export function bodyReader(mostBytes: number): BodyReader {
  const readBytes = express.raw({ type: () => true, limit: mostBytes });

  return async (request, response) => {
    if (!jsonType.test(request.headers['content-type'] ?? '')) {
      throw searchError('invalid_query', [], 'Send JSON, with the header "Content-Type: application/json".');
    }
    if (Number(request.headers['content-length']) > mostBytes) throw new BodyTooLarge(mostBytes);
    // Serverless platforms and the host's own parsers leave a stream that has ended, and their result in `body`.
    if (request.readable) {
      const fault = await new Promise<unknown>((resolve) => readBytes(request, response, resolve));
      if ((fault as { status?: number } | undefined)?.status === 413) throw new BodyTooLarge(mostBytes);
      if (fault) throw searchError('invalid_query', [], 'The body of the request could not be read.', fault);
    }
    const body: unknown = request.body ?? '';
    return typeof body === 'string' || Buffer.isBuffer(body) ? parse(body) : body;
  };
}

// Without `fatal`, bytes in another encoding would quietly become a search for something else.
const utf8 = new TextDecoder('utf-8', { fatal: true });

function parse(body: string | Buffer): unknown {
  if (body.length === 0) throw searchError('invalid_query', [], 'The body of the request is empty.');
  try {
    return JSON.parse(typeof body === 'string' ? body : utf8.decode(body));
  } catch (error) {
    throw searchError('invalid_query', [], `The body is not valid JSON: ${(error as Error).message}.`);
  }
}
