import express, { type Request, type RequestHandler, type Router } from 'express';
import type { Knex } from 'knex';
import { english } from '../i18n/translate.js';
import { ConfigurationError } from '../schema/errors.js';
import { type Closable, type Database, openWithKnex } from '../service/databases.js';
import { checkMisplacedGuards, checkOptions } from '../service/option-check.js';
import { openService } from '../service/service.js';
import { notify, type SearchOptions } from '../service/settings.js';
import type { Messages } from './messages/index.js';
import { byLanguage, type LanguageOptions, loadLanguages } from './messages/languages.js';
import { type MountOptions, mountOf } from './mount.js';
import type { PageMount } from './page/mount.js';
import { assetUrl } from './page/render/form-view.js';
import { render } from './page/render/render.js';
import { operatorOptions } from './page/render/select-options.js';
import { configOf, jsonAttribute } from './page/render/state.js';
import { compileTemplates, type TemplateFiles } from './page/render/templates.js';
import { checker, type RouteBinding, searchOrAnswer, supportRoutes } from './page/routes.js';
import { queryOf } from './requests.js';
import { Searcher, type SearcherOptions } from './searcher.js';

/** The options of `SearchView.router` and `SearchView.middleware`. `Db` is the type of `db`: see `Database`. */
export interface SearchViewOptions<Db = Knex> extends MountOptions<Db>, SearcherOptions, LanguageOptions {
  /** A view of the host's, which the router renders in place of its own page. */
  readonly template?: string;
  /** Paths of EJS files to use in place of the package's own, such as `{ results: 'views/results.ejs' }`. */
  readonly templates?: TemplateFiles;
  /** A subclass of `Searcher`, of which each request gets an instance. */
  readonly searcherClass?: typeof Searcher;
  /** The searcher's name in `res.locals`. By default `search`. */
  readonly contextObjectName?: string;
  /** Further options for one request's searcher. */
  getSearcherOptions?(request: Request): SearcherOptions | Promise<SearcherOptions>;
}

/** Beside those of `SearchOptions`. */
const optionNames = Object.keys({
  template: true,
  templates: true,
  searcherClass: true,
  contextObjectName: true,
  getSearcherOptions: true,
  getUser: true,
  onError: true,
  opaqueIds: true,
  savedSearches: true,
  prefix: true,
  modelSelectionFormClass: true,
  constraintFormClass: true,
  constraintFormsetClass: true,
  getDisplayFields: true,
  narrowQueryset: true,
  processResults: true,
  language: true,
  messages: true,
  translations: true,
} satisfies Record<Exclude<keyof SearchViewOptions, keyof SearchOptions>, true>);

/** Puts searching into an Express application. A subclass sets what the options of the same names would. */
export class SearchView {
  /** A view of the host's, which the router renders in place of its own page. */
  declare template?: string;
  /** Each request gets an instance of it. */
  searcherClass: typeof Searcher = Searcher;
  /** The searcher's name in `res.locals`. */
  contextObjectName = 'search';

  /** Further options for one request's searcher. */
  getSearcherOptions?(request: Request): SearcherOptions | Promise<SearcherOptions>;

  /**
   * The page with its API, to mount at any path.
   *
   * @example
   * app.use('/search', await SearchView.router({ db: knex }));
   */
  static async router(options: SearchViewOptions<Database>): Promise<Router & Closable> {
    return openWithKnex(options, async (resolved) => {
      const handler = await openView(new this(), resolved, routerOf);
      return 'stack' in handler ? (handler as Router) : express.Router({ mergeParams: true }).use(handler);
    });
  }

  /**
   * Sets `res.locals.search` for a route of the host's. It answers the plugin and exports at that same address.
   *
   * @example
   * app.all('/cars', await SearchView.middleware({ db: knex }), (req, res) => res.render('cars'));
   */
  static async middleware(options: SearchViewOptions<Database>): Promise<RequestHandler & Closable> {
    return openWithKnex(options, (resolved) => openView(new this(), resolved, middlewareOf));
  }
}

function routerOf(view: SearchView, options: SearchViewOptions, mount: PageMount): Router {
  const check = checker(mount, { ...searchersOf(view, options), urlOf: besidePage, ownsBody: () => true });
  const template = options.template ?? view.template;
  const page = passingErrorsOn(async (request, response) => {
    const searcher = await searchOrAnswer(mount, check, request, response);
    if (!searcher) return;
    response.locals[options.contextObjectName ?? view.contextObjectName] = searcher;
    response.status(searcher.status).set({ 'Cache-Control': 'private, no-cache', ...searcher.pageRun.headers });
    if (template) return response.render(template);
    const html = render(searcher.pageRun, 'page', { iconUrl: assetUrl(searcher.pageRun, 'icon.svg') });
    // `send` would hash the page for an ETag, which saves nothing once the search has run.
    response.type('html').end(html);
  });
  return express.Router({ mergeParams: true }).get('/', page).post('/', page).use(supportRoutes(mount, check));
}

function middlewareOf(view: SearchView, options: SearchViewOptions, mount: PageMount): RequestHandler {
  const marker = `${mount.prefix}appsearch`;
  const check = checker(mount, {
    ...searchersOf(view, options),
    urlOf: (_request, path) => `?${marker}=${path}`,
    ownsBody: (request) => queryOf(request).has(marker),
  });
  const routes = supportRoutes(mount, check);
  return passingErrorsOn(async (request, response, next) => {
    const { url } = request;
    const route = [...queryOf(request)].find(([name, value]) => name.endsWith('appsearch') && value);
    if (route?.[0] === marker) {
      request.url = `/${route[1].replaceAll(/[^\w./-]/g, '')}${url.slice(url.indexOf('?'))}`;
      return routes(request, response, (error?: unknown) => {
        request.url = url;
        if (error) next(error);
        else response.sendStatus(404);
      });
    }
    // What is meant for another search on this page needs no results from this one.
    if (route && /^(api|assets|parts)\//.test(route[1])) return next();
    const searcher = await searchOrAnswer(mount, check, request, response);
    if (!searcher) return;
    response.locals[options.contextObjectName ?? view.contextObjectName] = searcher;
    next();
  });
}

/** Express 4 ignores a handler's promise, so a rejection would end the process. */
function passingErrorsOn(handler: (...args: Parameters<RequestHandler>) => Promise<unknown>): RequestHandler {
  return (request, response, next) => handler(request, response, next).then(() => {}, next);
}

/** Opens the service once, and makes a handler over it for each language. */
async function openView(
  view: SearchView,
  options: SearchViewOptions,
  handlerOf: (view: SearchView, options: SearchViewOptions, mount: PageMount) => RequestHandler,
): Promise<RequestHandler> {
  checkOptions(options, optionNames);
  checkMisplacedGuards(view, 'SearchView');
  const { prefix = '' } = options;
  if (!/^\w*$/.test(prefix)) throw new ConfigurationError('The prefix may hold only letters, digits and underscores.');
  const languages = await loadLanguages(options);
  const templates = compileTemplates(options.templates);
  const service = await openService(options);
  for (const notice of service.notices) notify(options, notice);
  const start = prefix && `${prefix}-`;
  const shared = mountOf(service, options);
  const handlerIn = (messages: Messages): RequestHandler =>
    handlerOf(view, options, {
      ...shared,
      words: messages,
      messages,
      templates,
      prefix: start,
      configAttribute: jsonAttribute('data-config', configOf(messages, start, options.timeZone === undefined)),
      operatorOptions: operatorOptions(messages),
    });
  const [first] = languages.values();
  return languages.size === 1 && first?.language === english
    ? handlerIn(first.messages)
    : byLanguage(languages, handlerIn);
}

function searchersOf(view: SearchView, options: SearchViewOptions): Pick<RouteBinding, 'searcherFor'> {
  const SearcherClass = options.searcherClass ?? view.searcherClass;
  return {
    async searcherFor(input) {
      const further = await (options.getSearcherOptions ? options : view).getSearcherOptions?.(input.request);
      return new SearcherClass(input, { ...options, ...further });
    },
  };
}

/** A relative address holds behind a proxy that changes the path, and with or without a trailing slash. */
function besidePage({ originalUrl }: Request, path: string): string {
  const last = originalUrl.replace(/\?.*/s, '').split('/').at(-1);
  return last ? `./${last}/${path}` : `./${path}`;
}
