import express, { type Request, type Response, type Router } from 'express';
import { exportFormats, isExportFormat } from '../../export/formats.js';
import { fill } from '../../i18n/translate.js';
import { searchError } from '../../schema/errors.js';
import { apiRouter } from '../api/router.js';
import { sendExport } from '../download.js';
import { failureOf } from '../failures.js';
import { sendJson } from '../json.js';
import { lineWriter } from '../json-lines.js';
import { requestContextFor } from '../request-context.js';
import { queryOf } from '../requests.js';
import type { Searcher } from '../searcher.js';
import { serveAsset } from './assets.js';
import type { PageMount } from './mount.js';
import { parts } from './parts.js';
import { oneNamed, readParameters } from './request/parameters.js';
import { postedReader } from './request/posted.js';
import { attempt, type SearcherInput } from './run.js';
import { asksForSummary, checkSummary } from './summary.js';

/** What differs between the router and the middleware. */
export interface RouteBinding {
  searcherFor(input: SearcherInput): Promise<Searcher>;
  urlOf(request: Request, path: string): string;
  /** Whether what is posted is a search, and not a form of the host's. */
  ownsBody(request: Request): boolean;
}

/** Makes a request's searcher, and has it check the search. */
type Checker = (request: Request, response: Response) => Promise<Searcher>;

export function checker(mount: PageMount, { searcherFor, urlOf, ownsBody }: RouteBinding): Checker {
  const readPosted = postedReader(mount.service.settings.limits.requestBytes);
  return async (request, response) => {
    const sent =
      request.method === 'POST' && ownsBody(request) ? await readPosted(request, response) : queryOf(request);
    const searcher = await searcherFor({
      mount,
      request,
      ctx: await requestContextFor(mount, request, response),
      parameters: readParameters(sent, mount.prefix),
      urlOf: (path) => urlOf(request, path),
    });
    await searcher.check();
    return searcher;
  };
}

/** The searcher with its results, for a page to show. Nothing where an export or a failure has been sent instead. */
export async function searchOrAnswer(
  mount: PageMount,
  check: Checker,
  request: Request,
  response: Response,
): Promise<Searcher | undefined> {
  try {
    const searcher = await check(request, response);
    if (await exported(searcher, response)) return undefined;
    await searcher.run();
    const { status, headers, problems, parameters } = searcher.pageRun;
    if (problems.length === 0 || oneNamed(parameters, 'format') !== 'json') return searcher;
    const errors = problems.map(({ code = 'invalid_query', path = [], message }) => ({ code, path, message }));
    sendJson(response.set(headers), status, { errors });
  } catch (error) {
    // Without a user and permissions there is not even a model menu to show.
    const { status, headers, errors } = failureOf(mount, error, request);
    response
      .status(status)
      .set(headers)
      .type('text')
      .send(`${errors.map(({ message }) => message).join('\n')}\n`);
  }
  return undefined;
}

/** Every route but the page itself. */
export function supportRoutes(mount: PageMount, check: Checker): Router {
  // The host's own route parameters stay in sight of its hooks.
  const router = express.Router({ mergeParams: true });
  router.use('/api', apiRouter(mount));
  router.get('/assets/:name', serveAsset);
  for (const [name, part] of Object.entries(parts)) {
    const answer = async (request: Request, response: Response): Promise<void> => {
      const { interim, end } = lineWriter(request, response);
      try {
        end(200, await part(await check(request, response), interim));
      } catch (error) {
        const { status, headers, errors } = failureOf(mount, error, request);
        end(status, { errors }, headers);
      }
    };
    router.route(`/parts/${name}`).get(answer).post(answer);
  }
  return router;
}

/** Sends every match, or every group of a summary, if `format` asks for that. Where it cannot, the searcher has the reason to show. */
async function exported({ pageRun }: Searcher, response: Response): Promise<boolean> {
  const { mount, ctx, pageQuery, search, parameters, problems } = pageRun;
  const format = oneNamed(parameters, 'format');
  if (format === '' || problems.length > 0) return false;
  await attempt(pageRun, async () => {
    if (!isExportFormat(format)) {
      throw searchError(
        'invalid_query',
        ['format'],
        fill(mount.messages['error.format'], { formats: exportFormats.join(', ') }),
      );
    }
    if (!search) throw searchError('invalid_query', ['model'], mount.messages['error.noExport']);
    const summary =
      pageQuery && asksForSummary(parameters) ? await checkSummary(ctx, pageQuery, parameters) : undefined;
    await sendExport(mount, ctx, summary?.search ?? search, format, response, {
      names: oneNamed(parameters, 'names') !== '',
    });
  });
  return problems.length === 0 || response.headersSent;
}
