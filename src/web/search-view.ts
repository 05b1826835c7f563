import express, { type Request, type RequestHandler, type Router } from 'express';
import { ConfigurationError } from '../schema/errors.js';
import { openService } from '../service/service.js';
import { type Messages, messagesWith } from './messages/index.js';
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

export interface SearchViewOptions extends MountOptions, SearcherOptions {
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
    const mount = await openMount(options);
    const check = checker(mount, { ...searchersOf(view, options), urlOf: besidePage, ownsBody: () => true });
    const template = options.template ?? view.template;
    const page: RequestHandler = async (request, response) => {
      const searcher = await searchOrAnswer(mount, check, request, response);
      if (!searcher) return;
      response.locals[options.contextObjectName ?? view.contextObjectName] = searcher;
      response.status(searcher.status).set({ 'Cache-Control': 'private, no-cache', ...searcher.pageRun.headers });
      if (template) response.render(template);
      // `send` would hash the page for an ETag, which saves nothing once the search has run.
      else
        response
          .type('html')
          .end(render(searcher.pageRun, 'page', { iconUrl: assetUrl(searcher.pageRun, 'icon.svg') }));
    };
    return express.Router({ mergeParams: true }).get('/', page).post('/', page).use(supportRoutes(mount, check));
  }

  /** Sets `res.locals.search` for a route of the host's. It answers the plugin and exports at that same address. */
  static async middleware(options: SearchViewOptions): Promise<RequestHandler> {
    const view = new this();
    const mount = await openMount(options);
    const marker = `${mount.prefix}appsearch`;
    const check = checker(mount, {
      ...searchersOf(view, options),
      urlOf: (_request, path) => `?${marker}=${path}`,
      ownsBody: (request) => queryOf(request).has(marker),
    });
    const routes = supportRoutes(mount, check);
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
      const searcher = await searchOrAnswer(mount, check, request, response);
      if (!searcher) return;
      response.locals[options.contextObjectName ?? view.contextObjectName] = searcher;
      next();
    };
  }
}

async function openMount(options: SearchViewOptions): Promise<PageMount> {
  const { prefix = '', onNotice = (text: string) => console.warn(`appsearch: ${text}`) } = options;
  if (!/^\w*$/.test(prefix)) throw new ConfigurationError('The prefix may hold only letters, digits and underscores.');
  const messages = messagesWith(options.messages);
  const templates = compileTemplates(options.templates);
  const service = await openService(options);
  for (const notice of service.notices) onNotice(notice);
  const start = prefix && `${prefix}-`;
  return {
    ...mountOf(service, options, messages),
    messages,
    templates,
    prefix: start,
    configAttribute: jsonAttribute('data-config', configOf(messages, start, options.timeZone === undefined)),
    operatorOptions: operatorOptions(messages),
  };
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
