import { fill } from '../../../i18n/translate.js';
import type { Model } from '../../../registry/model.js';
import type { Warned } from '../../../results/keyword-index/consult.js';
import type { Messages } from '../../messages/index.js';
import type { PageRun } from '../run.js';
import { type Formats, formatsFor, preferredLocale } from './formats.js';

/** How values and words are written for one reader. */
export interface DisplayContext {
  readonly formats: Formats;
  readonly messages: Messages;
  readonly timeZone: string;
}

/** The locale that the page writes numbers and dates in: the configured one, else the browser's, else the page's language. */
export function localeOf({ mount, ctx, request }: Pick<PageRun, 'mount' | 'ctx' | 'request'>): string {
  const language = preferredLocale(mount.messages['page.language']);
  return ctx.service.settings.locale ?? preferredLocale(request.headers['accept-language'], language);
}

export function displayContextFor(pageRun: PageRun, timeZone: string): DisplayContext {
  return { formats: formatsFor(localeOf(pageRun), timeZone), messages: pageRun.mount.messages, timeZone };
}

/** A number of records in words, such as "12 cars". */
export function counted(
  { formats, messages }: DisplayContext,
  { singular, plural }: Pick<Model, 'singular' | 'plural'>,
  count: number,
  message: 'results.count' | 'results.atLeast' | 'results.uncounted' | 'results.about' = 'results.count',
): string {
  return fill(messages[message], { count: formats.number(count), rows: count === 1 ? singular : plural });
}

const mostListed = 30;

/** Labels with commas between them. A long list ends in "+12 more". */
export function listed(labels: readonly string[], { formats, messages }: DisplayContext): string {
  const rest = labels.length - mostListed;
  const more = rest > 0 ? [fill(messages['results.moreValues'], { count: formats.number(rest) })] : [];
  return [...labels.slice(0, mostListed), ...more].join(', ');
}

/** What a keyword index had to say of its answer, in the page's words. */
export function warningsOf({ mount, ctx }: PageRun, { warnings = [] }: Warned): string[] {
  const count = String(ctx.service.settings.limits.indexMatches);
  return warnings.map(({ code }) => fill(mount.messages[`warning.${code}`], { count }));
}
