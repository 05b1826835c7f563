import { identifyingCondition } from '../../query/keyword-checks.js';
import type { Search } from '../../query/search.js';
import type { ModelEntry } from '../../registry/models.js';
import type { RequestContext } from '../../service/request-context.js';
import { type Highlights, highlightsOf, type Match, matchesIn } from '../highlights/matches.js';
import { refuseIncomplete } from '../keyword-index/consult.js';
import { amongMatches, reportingAs } from '../rows/among-keys.js';
import { type Heading, headingsOf, withSearch } from '../rows/headings.js';
import { type Page, readPage } from '../rows/page.js';
import type { ResultRow } from '../rows/projection.js';
import { previewSize } from '../rows/selection.js';

/** The best matches in one model. */
export interface Group {
  readonly model: string;
  readonly label: string;
  readonly count: number | null;
  /** Whether the model has more matches than these rows. */
  readonly more: boolean;
  readonly columns: readonly Heading[];
  readonly rows: readonly (ResultRow & { readonly highlights: Highlights })[];
}

/** With the search that a page formats the group's values by. It is left out of JSON. */
export type SearchedGroup = Group & { readonly search: Search };

export interface ScoredGroup {
  readonly group: SearchedGroup;
  /** Higher for a better match. */
  readonly score: number;
}

/** One model's part of a search of all models. Its `search` has the number of rows that are wanted as `limit`. */
export interface ModelSearchPart {
  readonly entry: ModelEntry;
  readonly search: Search;
  readonly q: string;
  /** The primary keys of all matches, where they are known already. */
  readonly keys?: readonly string[];
}

/** A model without a rank lists its matches by key, so its best rows are picked from this many. */
const candidates = 20;
/** Above any share of a text that a keyword can cover. */
const identifiedScore = 2;

/** Undefined where the model has no match. */
export async function readGroup(
  ctx: RequestContext,
  part: ModelSearchPart,
  preview: boolean,
): Promise<ScoredGroup | undefined> {
  const { entry, search, keys } = part;
  const { limit, view } = search;
  const isRanked = (view.document ?? view.keywordIndex) !== undefined;
  const options = { names: true, preview };
  const wanted = { ...search, limit: isRanked ? limit : Math.max(limit, candidates, keys?.length ?? 0) };
  const page = await readPage(reportingAs(ctx, search), keys ? amongMatches(wanted, keys) : wanted, options);
  refuseIncomplete(page.warnings?.filter(({ code }) => code === 'partial' || page.rows.length === 0) ?? []);
  if (page.rows.length === 0) return undefined;

  const identified = await identifiedRows(ctx, part, page, options);
  const identifiedIds = new Set(identified.map(identityOf));
  const rows = [...identified, ...page.rows.filter((row) => !identifiedIds.has(identityOf(row)))];
  const shown = rows.map(startOfValues);
  const matches = await matchesIn(ctx, search, shown);
  const scored = rows.map((row, index) => {
    const ofRow = matches[index] ?? [];
    const score =
      index < identified.length ? identifiedScore : Math.max(0, ...ofRow.map((match) => scoreOf(match, search)));
    return { row, score, highlights: (): Highlights => highlightsOf(shown[index] ?? row, ofRow) };
  });
  const best = (isRanked ? scored : scored.sort((a, b) => b.score - a.score)).slice(0, limit);
  const group: Group = {
    model: entry.key,
    label: entry.label,
    count: page.warnings ? null : page.count,
    more: page.next !== null || page.rows.length > limit,
    columns: headingsOf(search),
    rows: best.map(({ row, highlights }) => ({ ...row, highlights: highlights() })),
  };
  return { group: withSearch(group, search), score: Math.max(...best.map(({ score }) => score)) };
}

/** The matches whose key or reference number is a keyword. They may lie beyond the page that was read. */
async function identifiedRows(
  ctx: RequestContext,
  { entry, search, q }: ModelSearchPart,
  page: Page,
  options: Parameters<typeof readPage>[2],
): Promise<readonly ResultRow[]> {
  const where = identifyingCondition(search.view, q);
  if (!where) return [];
  // A number is the key of some record in nearly every table, so a second statement is worth sparing.
  const wanted = ('or' in where ? where.or : []).flatMap((condition) => ('op' in condition ? [condition] : []));
  if (page.next === null && wanted.every(({ field }) => search.columns.some(({ key }) => key === field))) {
    const isSame = (one: unknown, other: unknown): boolean => String(one).toLowerCase() === String(other).toLowerCase();
    return page.rows.filter(({ values }) => wanted.some(({ field, value }) => isSame(values[field], value)));
  }
  const narrowed = await ctx.check({ model: entry.key, q, where, timeZone: search.timeZone });
  return (await readPage(ctx, { ...narrowed, limit: search.limit, count: 'none' }, options)).rows;
}

function identityOf({ id, values }: ResultRow): string {
  return JSON.stringify(id ?? values);
}

/** The API gives whole values, but highlights no more of them than the page would. */
function startOfValues(row: ResultRow): ResultRow {
  const startOf = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.slice(0, previewSize.items).map(startOf);
    return typeof value === 'string' ? value.slice(0, previewSize.characters) : value;
  };
  return {
    ...row,
    values: Object.fromEntries(Object.entries(row.values).map(([key, value]) => [key, startOf(value)])),
  };
}

/**
 * The ranks of two tables cannot be compared, and most tables have none. So a match is worth the share of the value
 * that it covers, and half of that in a related record: the make Volvo comes before the cars that it made.
 */
function scoreOf({ key, text, spans }: Match, { columns }: Search): number {
  const own = columns.some((column) => column.key === key && column.kind === 'field' && column.path.length === 0);
  const covered = spans.reduce((sum, [start, end]) => sum + end - start, 0);
  return covered / text.length / (own ? 1 : 2);
}
