import type { RequestHandler } from 'express';
import type { Knex } from 'knex';

const PATIENCE_MS = 5000;

/** Says whether the database answers. It needs no password, so callers share one probe and cannot fill the pool. */
export function healthCheck(db: Knex): RequestHandler {
  let probe: Promise<boolean> | undefined;
  const ask = async (): Promise<boolean> => {
    try {
      await db.raw('select 1').timeout(PATIENCE_MS);
      return true;
    } catch {
      return false;
    } finally {
      probe = undefined;
    }
  };
  return async (_request, response) => {
    probe ??= ask();
    const healthy = await probe;
    response.status(healthy ? 200 : 503).set('Cache-Control', 'no-store');
    response.json({ status: healthy ? 'ok' : 'unavailable' });
  };
}
