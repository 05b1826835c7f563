import express, { type Router } from 'express';
import type { Knex } from 'knex';
import { narrowCompanies } from '../access.js';

/**
 * A page of the site's own, which results link to through `getAbsoluteUrl`. Every other model uses appsearch's record
 * page. A company that the visitor may not see is not found.
 */
export function companyRouter(db: Knex): Router {
  return express.Router().get('/companies/:id', async ({ params: { id }, originalUrl }, response, next) => {
    const { user } = response.locals;
    if (!user) return response.redirect(`/login?${new URLSearchParams({ next: originalUrl })}`);
    const company = /^\d{1,9}$/.test(id) && (await db('companies').where({ id }).modify(narrowCompanies, user).first());
    if (!company) return next();
    const members = await db('users').where({ company_id: id }).orderBy('last_name');
    response.render('company', { company, members });
  });
}
