import type { Request, Response } from 'express';
import { jsonText } from '../export/json-text.js';
import { sendJson } from './json.js';

const type = 'application/x-ndjson';

/** A JSON reply that interim values may precede, one on each line. Without any it is an ordinary reply. */
export interface LineWriter {
  /** Undefined for a client that has not asked for them. */
  readonly interim?: (value: object) => void;
  /** `status` and `headers` are lost if an interim value has gone out. */
  end(status: number, value: object, headers?: Readonly<Record<string, string>>): void;
}

export function lineWriter(request: Request, response: Response): LineWriter {
  const interim = (value: object): void => {
    // Proxies and compression would hold the line back until the reply is whole.
    const unbuffered = { 'Cache-Control': 'no-store, no-transform', 'X-Accel-Buffering': 'no' };
    if (!response.headersSent)
      response.writeHead(200, { 'Content-Type': type, 'X-Content-Type-Options': 'nosniff', ...unbuffered });
    response.write(`${jsonText(value)}\n`);
  };
  return {
    interim: request.headers.accept === type ? interim : undefined,
    end(status, value, headers = {}) {
      if (response.headersSent) response.end(jsonText(value));
      else sendJson(response.set(headers), status, value);
    },
  };
}
