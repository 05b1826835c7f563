import type { DatabaseIdentity } from '../engines/engine.js';
import { failure, failureKindOf } from '../engines/failures.js';
import type { Session } from '../engines/session.js';
import { withSizeGuard } from '../engines/size-guard.js';
import type { Search } from '../query/search.js';
import { summaryOf } from '../query/summary.js';
import { queryWords } from '../query/words.js';
import type { SearchContext } from '../registry/model-search.js';
import { type ErrorCode, SearchError } from '../schema/errors.js';
import type { Service } from './service.js';
import type { Purpose, SearchReport } from './settings.js';

/** Who reads. */
export interface Reader {
  readonly service: Service;
  readonly hookContext: SearchContext;
  readonly identity?: DatabaseIdentity;
  readonly signal?: AbortSignal;
  /** Milliseconds, where the reader has less time than the limit allows. */
  readonly timeout?: number;
}

/** Runs `work` on some server. It may run again on another, so a search's work must have no effect but its result. */
export async function readFor<T>(
  { service, hookContext, identity, signal, timeout: ownTimeout }: Reader,
  purpose: Purpose,
  work: (session: Session) => Promise<T>,
  search?: Search,
): Promise<T> {
  const { engine, servers, settings } = service;
  const timeout = Math.min(settings.reading[purpose].timeout, ownTimeout ?? Number.POSITIVE_INFINITY);
  const started = performance.now();
  let begun: number | undefined;
  let server = '';
  let error: ErrorCode | undefined;
  try {
    return await servers.use(
      ({ name, replica }) => {
        server = name;
        return engine.read({ ...settings.reading[purpose], timeout, replica, identity, signal }, (session) => {
          begun = performance.now();
          return work(withSizeGuard(session, settings.limits.resultBytes));
        });
      },
      // Rows of an export that have gone out cannot be taken back.
      () => purpose === 'search' || begun === undefined,
    );
  } catch (thrown) {
    const explained = await inLightOfCatalog(service, thrown);
    error = explained instanceof SearchError ? explained.errors[0]?.code : 'internal';
    throw explained;
  } finally {
    if (search && settings.onSearch) {
      const now = performance.now();
      const timings = { milliseconds: now - started, waited: (begun ?? now) - started };
      const about = { model: search.view.model.key, summary: summaryOf(search, queryWords), purpose, server };
      void tell(settings.onSearch, { ...about, ...timings, ...(error && { error }) }, hookContext);
    }
  }
}

/** A statement that the database rejects may have been written for tables or grants that have since changed. */
async function inLightOfCatalog({ snapshots, grants, version }: Service, error: unknown): Promise<unknown> {
  const kind = failureKindOf(error);
  if (kind !== 'misfit' && kind !== 'denied') return error;
  grants.forget();
  try {
    const latest = snapshots.latest().version === version ? await snapshots.renew() : snapshots.latest();
    return latest.version === version ? error : failure('changed', (error as Error).cause);
  } catch (outage) {
    return outage;
  }
}

/** A fault in the host's logging is no reason to fail a search. */
async function tell(
  hook: (report: SearchReport, hookContext: SearchContext) => unknown,
  report: SearchReport,
  hookContext: SearchContext,
): Promise<void> {
  try {
    await hook(report, hookContext);
  } catch (error) {
    process.emitWarning(`onSearch failed: ${error}`, 'AppsearchWarning');
  }
}
