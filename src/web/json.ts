import type { Response } from 'express';
import { jsonText } from '../export/json-text.js';

/** Not `response.json`, which would hash every reply for an ETag, and follow the host's JSON settings. */
export function sendJson(response: Response, status: number, reply: unknown): void {
  const bytes = Buffer.from(jsonText(reply));
  response.writeHead(status, {
    'Content-Type': 'application/json; charset=utf-8',
    'Content-Length': bytes.length,
    // Every reply depends on who asks.
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
  });
  response.end(bytes);
}
