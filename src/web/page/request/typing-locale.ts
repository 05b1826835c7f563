import { localeOf } from '../render/display.js';
import type { PageRun } from '../run.js';

/**
 * Terms are read in the locale that the page writes its own numbers and dates in. Where neither an option nor the browser
 * names one there is none, so that `03/04/2024` is refused and not guessed at.
 */
export function typingLocaleOf(pageRun: Pick<PageRun, 'mount' | 'ctx' | 'request'>): string | undefined {
  const { mount, ctx, request } = pageRun;
  const isNamed =
    ctx.service.settings.locale !== undefined ||
    mount.messages['page.language'] !== 'en' ||
    /^[a-z]/i.test(request.headers['accept-language'] ?? '');
  return isNamed ? localeOf(pageRun) : undefined;
}
