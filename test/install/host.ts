import fs from 'node:fs';

const readme = fs.readFileSync(new URL('../../README.md', import.meta.url), 'utf8');
const [searchModule = '', mounting = ''] = [...readme.matchAll(/^```ts\n(.*?)^```/gms)].map((block) => block[1]);

/** The files of a small application, around the README's first two TypeScript blocks exactly as they stand. */
export const hostFiles: Readonly<Record<string, string>> = {
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      strict: true,
      module: 'nodenext',
      target: 'es2022',
      types: ['node'],
      rootDir: 'src',
      outDir: 'dist',
    },
    include: ['src'],
  }),
  'views/layout.ejs': '<!doctype html><title>Host</title><h1>The host’s own layout</h1><%- search %>',
  'src/cars/search.ts': searchModule,
  'src/host.ts': `
    import express from 'express';
    import createKnex from 'knex';
    export const app = express().set('view engine', 'ejs');
    export const knex = createKnex({ client: 'pg', connection: process.env.DATABASE_URL });`,
  'src/app.ts': `
    import { app, knex } from './host.js';
    ${mounting}
    app.use('/framed', await SearchView.router({ db: knex, template: 'layout' }));
    app.listen(Number(process.env.PORT), '127.0.0.1');`,
};
