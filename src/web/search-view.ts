import express, { type Request, type RequestHandler, type Router } from 'express';
import { openService } from '../results/service.js';
import { ConfigurationError } from '../schema/errors.js';
import { type Messages, messagesWith } from './messages.js';
import { assetUrl } from './page/form-view.js';
import { operatorOptions } from './page/options.js';
import { checker, type Mounting, searchOrAnswer, supportRoutes } from './page/routes.js';
import { type PageSite, render } from './page/site.js';
import { configOf, jsonAttribute } from './page/state.js';
import { compileTemplates, type TemplateFiles } from './page/templates.js';
import { queryOf } from './requests.js';
import { Searcher, type SearcherOptions } from './searcher.js';
import { type SiteOptions, siteOf } from './site.js';

export interface SearchViewOptions extends SiteOptions, SearcherOptions {
  /** A view of the host's, which the router renders in place of its own page. */
  readonly template?: string;
  readonly templates?: TemplateFiles;
  readonly messages?: Partial<Messages>;
  readonly searcherClass?: typeof Searcher;
  /** The searcher's name in `res.locals`. By default `search`. */
  readonly contextObjectName?: string;
  /** Further options for one request's searcher. */
  getSearcherOptions?(request: Request): SearcherOptions | Promise<SearcherOptions>;
  /** Told at start-up of each feature that the database lacks. By default `console.warn`. */
  onNotice?(text: string): void;
}

/** Puts searching into an Express application. A subclass sets what the options of the same names would. */
export class SearchView {
  declare template?: string;
  searcherClass: typeof Searcher = Searcher;
  contextObjectName = 'search';

  getSearcherOptions?(request: Request): SearcherOptions | Promise<SearcherOptions>;

  /** The page with its API, to mount at any path. */
  static async router(options: SearchViewOptions): Promise<Router> {
    const view = new this();
    const site = await openSite(options);
    const check = checker(site, { ...searchersOf(view, options), urlOf: besidePage, ownsBody: () => true });
    const template = options.template ?? view.template;
    const page: RequestHandler = async (request, response) => {
      const searcher = await searchOrAnswer(site, check, request, response);
      if (!searcher) return;
      response.locals[options.contextObjectName ?? view.contextObjectName] = searcher;
      response.status(searcher.status).set({ 'Cache-Control': 'private, no-cache', ...searcher.outcome.headers });
      if (template) response.render(template);
      // `send` would hash the page for an ETag, which saves nothing once the search has run.
      else response.type('html').end(render(searcher, 'page', { iconUrl: assetUrl(searcher.outcome, 'icon.svg') }));
    };
    return express.Router({ mergeParams: true }).get('/', page).post('/', page).use(supportRoutes(site, check));
  }

  /** Sets `res.locals.search` for a route of the host's. It answers the plugin and exports at that same address. */
  static async middleware(options: SearchViewOptions): Promise<RequestHandler> {
    const view = new this();
    const site = await openSite(options);
    const marker = `${site.prefix}appsearch`;
    const check = checker(site, {
      ...searchersOf(view, options),
      urlOf: (_request, path) => `?${marker}=${path}`,
      ownsBody: (request) => queryOf(request).has(marker),
    });
    const routes = supportRoutes(site, check);
    return async (request, response, next) => {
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
      const searcher = await searchOrAnswer(site, check, request, response);
      if (!searcher) return;
      response.locals[options.contextObjectName ?? view.contextObjectName] = searcher;
      next();
    };
  }
}

async function openSite(options: SearchViewOptions): Promise<PageSite> {
  const { prefix = '', onNotice = (text: string) => console.warn(`appsearch: ${text}`) } = options;
  if (!/^\w*$/.test(prefix)) throw new ConfigurationError('The prefix may hold only letters, digits and underscores.');
  const messages = messagesWith(options.messages);
  const templates = compileTemplates(options.templates);
  const service = await openService(options);
  for (const notice of service.notices) onNotice(notice);
  const start = prefix && `${prefix}-`;
  return {
    ...siteOf(service, options, messages),
    messages,
    templates,
    prefix: start,
    configAttribute: jsonAttribute('data-config', configOf(messages, start, options.timeZone === undefined)),
    operatorOptions: operatorOptions(messages),
  };
}

function searchersOf(view: SearchView, options: SearchViewOptions): Pick<Mounting, 'searcherFor'> {
  const SearcherClass = options.searcherClass ?? view.searcherClass;
  return {
    async searcherFor(setting) {
      const further = await (options.getSearcherOptions ? options : view).getSearcherOptions?.(setting.request);
      return new SearcherClass(setting, { ...options, ...further });
    },
  };
}

/** A relative address holds behind a proxy that changes the path, and with or without a trailing slash. */
function besidePage({ originalUrl }: Request, path: string): string {
  const last = originalUrl.replace(/\?.*/s, '').split('/').at(-1);
  return last ? `./${last}/${path}` : `./${path}`;
}
