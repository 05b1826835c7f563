import { fileURLToPath } from 'node:url';
import { autodiscover, SearchView, type SearchViewOptions } from 'appsearch';
import ejs from 'ejs';
import express, { type Express } from 'express';
import { publishedPassword } from './accounts.js';
import { companyRouter } from './companies/page.js';
import { examples } from './examples.js';
import { loginRouter } from './login.js';

const inPackage = (name: string): string => fileURLToPath(new URL(`../../${name}`, import.meta.url));

/** A small site with appsearch mounted in it. `password` replaces the published one. */
export async function createDemo(options: SearchViewOptions, password: string | undefined): Promise<Express> {
  const { db } = options;
  const app = express().disable('x-powered-by');
  app
    .engine('ejs', ejs.renderFile)
    .set('view engine', 'ejs')
    .set('views', inPackage('views/demo'))
    .enable('view cache');
  app.locals.passwordHint = password === undefined ? publishedPassword : undefined;
  app.use('/static', express.static(inPackage('public/demo')));
  app.use(loginRouter(db, password));

  await autodiscover(new URL('.', import.meta.url));
  app.use(
    '/search',
    await SearchView.router({
      ...options,
      template: 'search',
      savedSearches: true,
      getUser: (request) => request.res?.locals.user,
    }),
  );

  app.get('/', async (_request, response) => {
    const [row] = await db('cars').count({ cars: '*' });
    response.render('home', { examples, cars: Number(row?.cars) });
  });
  app.use(companyRouter(db));
  app.use((_request, response) => {
    response.status(404).render('message', { title: 'Not found', text: 'There is nothing here that you may see.' });
  });
  return app;
}
