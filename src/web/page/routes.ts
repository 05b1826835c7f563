import express, { type Request, type Response, type Router } from 'express';
import { fill } from '../../query/words.js';
import { refusal } from '../../schema/errors.js';
import { apiRouter } from '../api/router.js';
import { sendExport } from '../export/download.js';
import { exportFormats, isExportFormat } from '../export/formats.js';
import { failureOf } from '../failures.js';
import { sendJson } from '../json.js';
import { queryOf } from '../requests.js';
import type { Searcher } from '../searcher.js';
import { visitFor } from '../visits.js';
import { serveAsset } from './assets.js';
import { attempt, type Setting } from './outcome.js';
import { oneNamed, readParameters } from './parameters.js';
import { parts } from './parts.js';
import { postedReader } from './posted.js';
import type { PageSite } from './site.js';

/** What differs between the router and the middleware. */
export interface Mounting {
  searcherFor(setting: Setting): Promise<Searcher>;
  urlOf(request: Request, path: string): string;
  /** Whether what is posted is a search, and not a form of the host's. */
  ownsBody(request: Request): boolean;
}

/** Makes a request's searcher, and has it check the search. */
type Checker = (request: Request, response: Response) => Promise<Searcher>;

export function checker(site: PageSite, { searcherFor, urlOf, ownsBody }: Mounting): Checker {
  const readPosted = postedReader(site.service.settings.limits.requestBytes);
  return async (request, response) => {
    const sent =
      request.method === 'POST' && ownsBody(request) ? await readPosted(request, response) : queryOf(request);
    const searcher = await searcherFor({
      site,
      request,
      visit: await visitFor(site, request, response),
      parameters: readParameters(sent, site.prefix),
      urlOf: (path) => urlOf(request, path),
    });
    await searcher.check();
    return searcher;
  };
}

/** The searcher with its results, for a page to show. Nothing where an export or a failure has been sent instead. */
export async function searchOrAnswer(
  site: PageSite,
  check: Checker,
  request: Request,
  response: Response,
): Promise<Searcher | undefined> {
  try {
    const searcher = await check(request, response);
    if (await exported(searcher, response)) return undefined;
    await searcher.run();
    const { status, headers, problems, parameters } = searcher.outcome;
    if (problems.length === 0 || oneNamed(parameters, 'format') !== 'json') return searcher;
    const errors = problems.map(({ code = 'invalid_query', path = [], message }) => ({ code, path, message }));
    sendJson(response.set(headers), status, { errors });
  } catch (error) {
    // Without a user and permissions there is not even a model menu to show.
    const { status, headers, errors } = failureOf(site, error, request);
    response
      .status(status)
      .set(headers)
      .type('text')
      .send(`${errors.map(({ message }) => message).join('\n')}\n`);
  }
  return undefined;
}

/** Every route but the page itself. */
export function supportRoutes(site: PageSite, check: Checker): Router {
  // The host's own route parameters stay in sight of its hooks.
  const router = express.Router({ mergeParams: true });
  router.use('/api', apiRouter(site));
  router.get('/assets/:name', serveAsset);
  for (const [name, part] of Object.entries(parts)) {
    const answer = async (request: Request, response: Response): Promise<void> => {
      try {
        sendJson(response, 200, await part(await check(request, response)));
      } catch (error) {
        const { status, headers, errors } = failureOf(site, error, request);
        sendJson(response.set(headers), status, { errors });
      }
    };
    router.route(`/parts/${name}`).get(answer).post(answer);
  }
  return router;
}

/** Sends every match if `format` asks for that. Where it cannot, the searcher has the reason to show. */
async function exported({ outcome }: Searcher, response: Response): Promise<boolean> {
  const { site, visit, search, parameters, problems } = outcome;
  const format = oneNamed(parameters, 'format');
  if (format === '' || problems.length > 0) return false;
  await attempt(outcome, async () => {
    if (!isExportFormat(format)) {
      throw refusal(
        'invalid_query',
        ['format'],
        fill(site.messages['error.format'], { formats: exportFormats.join(', ') }),
      );
    }
    if (!search) throw refusal('invalid_query', ['model'], site.messages['error.noExport']);
    await sendExport(site, visit, search, format, response);
  });
  return problems.length === 0 || response.headersSent;
}
