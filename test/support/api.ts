import express from 'express';
import type { Knex } from 'knex';
import supertest from 'supertest';
import { everyTable } from '../../src/registry/models.js';
import { Registry } from '../../src/registry/registry.js';
import { openService } from '../../src/service/service.js';
import { apiRouter } from '../../src/web/api/router.js';
import { type Mount, type MountOptions, mountOf } from '../../src/web/mount.js';
import { listen } from './ports.js';

export interface ApiOptions extends Omit<MountOptions, 'db'> {
  /** Configurations by table. Without them every table is open. */
  models?: Record<string, object>;
  /** Adds what the host has in front of the API. */
  host?(app: express.Express, mount: Mount): void;
}

/** Serves the JSON API at /api. The header `X-User` logs in, and `reported` collects what goes to `onError`. */
export async function serveApi(db: Knex, { models, host, ...given }: ApiOptions = {}) {
  const registry = models ? new Registry() : everyTable;
  for (const [table, configuration] of Object.entries(models ?? {})) registry.register(table, configuration);
  const reported: any[] = [];
  const getUser = ({ headers }) => (headers['x-user'] ? { id: headers['x-user'] } : undefined);
  const options = { db, registry, getUser, onError: (error) => reported.push(error), ...given };
  const mount = mountOf(await openService(options), options);
  const app = express();
  host?.(app, mount);
  app.use('/api', apiRouter(mount));
  const origin = await listen(app);

  const as = (user = '') => {
    const http = supertest.agent(origin).set('X-User', user);
    return {
      http,
      get: async (path: string, query: object = {}) => (await http.get(`/api/${path}`).query(query)).body,
      post: async (path: string, body: object) => (await http.post(`/api/${path}`).send(body)).body,
    };
  };
  return { ...as(), as, origin, mount, reported };
}
