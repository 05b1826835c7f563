import type { Response } from 'express';

/** `JSON.stringify`, also for the bigints that a display method may return. They become strings, as in a column. */
export function jsonText(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    // A replacer is several times slower, so it is not the first choice.
    return JSON.stringify(value, (_key, part: unknown) => (typeof part === 'bigint' ? String(part) : part));
  }
}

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
