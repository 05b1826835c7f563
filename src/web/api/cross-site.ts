import type { Request } from 'express';
import { searchError } from '../../schema/errors.js';
import { t } from '../request-messages.js';

/**
 * Browsers say where a request comes from, in headers that no page can set, so no token and no session is needed.
 * A request with neither header is not a browser's, and carries no cookies but those that its sender chose.
 */
export function refuseCrossSite(request: Request): void {
  const { origin, 'sec-fetch-site': site } = request.headers;
  // Browsers send Sec-Fetch-Site only over HTTPS and to localhost.
  const isOwn = site ? site === 'same-origin' : origin === undefined || hostOf(origin) === ownHost(request);
  if (!isOwn) throw searchError('forbidden', [], t('request.crossSite'));
}

function hostOf(origin: string): string | null {
  return URL.canParse(origin) ? new URL(origin).host : null;
}

/** With its port, which `request.host` lacks in Express 4. `hostname` tells whether a proxy's header is trusted. */
function ownHost(request: Request): string | undefined {
  const forwarded = request.get('x-forwarded-host')?.split(',')[0]?.trim();
  return [forwarded, request.headers.host].find((host) => host?.replace(/:\d+$/, '') === request.hostname);
}
