// A keyset cursor does not know how many records come before its page. For "51–100 of 830", the page's links put that
// number in front of it: `cursor=50.WzEsI…`. A cursor itself never holds a dot.

import type { Page } from '../../results/rows/page.js';

export function splitCursor(text: string | undefined): { cursor?: string; offset?: number } {
  if (!text) return { offset: 0 };
  const [, offset, cursor] = /^(\d{1,15})\.(.+)$/s.exec(text) ?? [];
  return cursor ? { cursor, offset: Number(offset) } : { cursor: text };
}

/** Where a page lies among all matches. `next` and `previous` are the `cursor` parameters of the pages beside it. */
export interface PagePosition extends Pick<Page, 'next' | 'previous'> {
  /** The number of records before the page. Unknown for a cursor that came from the API. */
  readonly offset?: number;
}

/** The position of the page that the parameter `cursor` led to. */
export function positionOf(
  cursor: string | undefined,
  { next, previous }: Pick<Page, 'next' | 'previous'>,
  limit: number,
): PagePosition {
  const offset = previous ? splitCursor(cursor).offset : 0;
  if (offset === undefined) return { next, previous };
  return {
    offset,
    next: next && `${offset + limit}.${next}`,
    previous: previous && `${Math.max(0, offset - limit)}.${previous}`,
  };
}
