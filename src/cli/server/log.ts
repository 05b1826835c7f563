import type { RequestHandler } from 'express';
import pino, { type Logger } from 'pino';

const STANDARD_ERROR = 2;

/** JSON lines on standard error. They are written in batches, so that a request never waits for its own line. */
export function createLog(level: string): Logger {
  const batches = { sync: false, minLength: 8192, periodicFlush: 250, maxLength: 2 ** 24 };
  return pino(
    { level, base: { pid: process.pid }, formatters: { level: (label) => ({ level: label }) } },
    pino.destination({ dest: STANDARD_ERROR, ...batches }),
  );
}

/** Headers hold passwords and query strings hold what people search for, so neither is logged. */
export function logRequests(log: Logger): RequestHandler {
  return ({ method, path }, response, next) => {
    const start = performance.now();
    response.on('close', () => {
      const ms = Math.round((performance.now() - start) * 10) / 10;
      log.info(
        { method, path, status: response.statusCode, ms, aborted: !response.writableFinished || undefined },
        'request',
      );
    });
    next();
  };
}
