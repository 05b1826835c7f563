import express, { type Router } from 'express';
import type { Knex } from 'knex';
import type { Account } from './accounts.js';
import { carDetail } from './cars/detail.js';
import { commentDetail } from './comments/detail.js';
import { companyDetail } from './companies/detail.js';
import type { Detail } from './detail.js';
import { userDetail } from './users/detail.js';

type Lookup = (db: Knex, id: number, user: Account | undefined) => Promise<Detail | undefined>;

const lookups: Readonly<Record<string, Lookup>> = {
  cars: carDetail,
  users: userDetail,
  companies: companyDetail,
  comments: commentDetail,
};

/** The pages that results link to. A record that the visitor may not see is not found. */
export function detailsRouter(db: Knex): Router {
  const router = express.Router();
  router.use('/companies', (request, response, next) => {
    if (response.locals.user) next();
    else response.redirect(`/login?${new URLSearchParams({ next: request.originalUrl })}`);
  });
  for (const [model, lookup] of Object.entries(lookups)) {
    router.get(`/${model}/:id`, async ({ params: { id } }, response, next) => {
      const detail = /^\d{1,9}$/.test(id) && (await lookup(db, Number(id), response.locals.user));
      if (detail) response.render('detail', { model, ...detail });
      else next();
    });
  }
  return router;
}
