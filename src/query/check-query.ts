import { z } from 'zod';
import type { Field, Link, Method } from '../registry/field.js';
import type { SortKey } from '../registry/model.js';
import type { SearchContext } from '../registry/model-search.js';
import { defaultLanguage } from '../registry/resolve.js';
import type { ModelView } from '../registry/view.js';
import { isDated, isNumeric } from '../schema/column-type.js';
import { SearchError, searchError } from '../schema/errors.js';
import { checkCondition, checkKey } from './check-condition.js';
import { checkGrouping, checkGroupKey } from './check-grouping.js';
import { keywordsOf } from './keyword-checks.js';
import type { QueryLimits } from './limits.js';
import { t } from './messages.js';
import { aggregateSchema, isAggregateQuery, querySchema, quoted, validated } from './schemas.js';
import type { Keyword, Search } from './search.js';
import {
  addProblem,
  checkEach,
  type ProblemPath,
  termsOf,
  topLevel,
  unknownKey,
  type ValidationContext,
} from './validation-context.js';
import { isTimeZone } from './values/zone.js';

export interface QuerySettings {
  readonly limits: QueryLimits;
  readonly locale?: string;
  readonly timeZone: string;
  readonly ignoreAccents: boolean;
}

const shapes = { search: querySchema(z.unknown()), summary: aggregateSchema(z.unknown()) };
const defaultPageSize = 50;

type QueryInput = z.output<typeof shapes.search> & z.output<typeof shapes.summary>;

/**
 * Turns a search or a summary into a `Search`, or throws a `SearchError` with all that is wrong.
 * `viewOf` throws for an unknown model.
 */
export async function checkQuery(
  input: unknown,
  viewOf: (model: string) => ModelView,
  context: SearchContext,
  settings: QuerySettings,
): Promise<Search> {
  const query: QueryInput = isAggregateQuery(input)
    ? validated(shapes.summary, input)
    : validated(shapes.search, input);
  const view = viewOf(query.model);
  const { limits } = settings;
  const timeZone = query.timeZone ?? settings.timeZone;
  if (!isTimeZone(timeZone)) {
    throw searchError('invalid_value', ['timeZone'], t('query.timeZone', { name: quoted(timeZone) }));
  }
  if ((query.limit ?? 0) > limits.pageSize) {
    throw searchError('too_large', ['limit'], t('query.tooManyRows', { limit: limits.pageSize }));
  }

  // Validation is synchronous and a filter's `prepare` hook is not, so the hooks are asked between two runs.
  const prepared = new Map<string, unknown>();
  for (;;) {
    const validation = { ...startValidation(view, { ...settings, timeZone }), context, prepared };
    const search = searchOf(validation, query, ignoresAccents(view, settings));
    for (const [key, prepare] of validation.pending) prepared.set(key, await prepare());
    if (validation.pending.size > 0) continue;
    if (validation.problems.length > 0) throw new SearchError(validation.problems);
    if (view.model.configuration.requireCondition && !search.where && search.keywords.length === 0) {
      throw searchError('invalid_query', ['where'], t('query.needsCondition', { rows: view.model.plural }));
    }
    return search;
  }
}

/**
 * The field, relation or formula that a text names, for its label and its operators. With `measure` it is read as a
 * summary's measure. Throws a `SearchError`, whose problems in a formula have their `position` in the text.
 */
export function resolveField(
  view: ModelView,
  text: string,
  settings: QuerySettings,
  { within, measure }: { within?: Link; measure?: boolean } = {},
): Field | Link {
  const validation = startValidation(view, settings);
  const field = checkKey(validation, text, { ...topLevel(validation, ['field']), within, inMeasure: measure });
  if (!field) throw new SearchError(validation.problems);
  return field;
}

function startValidation(view: ModelView, { limits, locale, timeZone }: QuerySettings): ValidationContext {
  return {
    view,
    context: {},
    limits,
    reading: { locale, timeZone, now: new Date(), language: view.model.document?.language ?? defaultLanguage },
    problems: [],
    used: { conditions: 0, listValues: 0 },
    prepared: new Map(),
    pending: new Map(),
  };
}

function searchOf(validation: ValidationContext, query: QueryInput, ignoreAccents: boolean): Search {
  const { view, limits, reading } = validation;
  const hasWhere = query.where !== undefined && query.where !== null;
  const records = {
    view,
    where: hasWhere ? checkCondition(validation, query.where, topLevel(validation, ['where'])) : undefined,
    keywords: checkKeywords(validation, query.q ?? ''),
    limit: query.limit ?? Math.min(defaultPageSize, limits.pageSize),
    cursor: query.cursor ?? undefined,
    count: query.count ?? 'auto',
    timeZone: reading.timeZone,
    ignoreAccents,
  };
  if (isAggregateQuery(query)) {
    const grouping = checkGrouping(validation, query);
    return {
      ...records,
      grouping,
      columns: [...grouping.keys, ...grouping.measures],
      sort: [],
      facets: [],
      histograms: [],
    };
  }
  return {
    ...records,
    sort: checkEach('sort', query.sort, (key, at) => checkSortKey(validation, key, at)),
    columns: query.columns
      ? checkEach('columns', query.columns, (key, at) => checkColumn(validation, key, at))
      : view.columns,
    facets: checkEach('facets', query.facets, (key, at) => checkGroupKey(validation, key, at)),
    histograms: checkEach('histograms', query.histograms, (key, at) => checkHistogram(validation, key, at)),
  };
}

/** Every record that this user may see, for work that lists none of them. So it needs no condition. */
export function everyRecord(view: ModelView, settings: QuerySettings): Search {
  const nothingAsked = { keywords: [], sort: [], columns: [], facets: [], histograms: [] };
  const { timeZone } = settings;
  return { view, ...nothingAsked, limit: 1, count: 'none', timeZone, ignoreAccents: ignoresAccents(view, settings) };
}

function ignoresAccents(view: ModelView, { ignoreAccents }: Pick<QuerySettings, 'ignoreAccents'>): boolean {
  return view.features.has('accents') && (view.model.configuration.ignoreAccents ?? ignoreAccents);
}

function checkKeywords(validation: ValidationContext, q: string): Keyword[] {
  if (q === '' || !termsOf(validation, 1, q, ['q'])) return [];
  const { view, limits, reading } = validation;
  const keywords = keywordsOf(q, view, reading);
  if (keywords.length > limits.keywords)
    throw searchError('too_large', ['q'], t('query.tooManyKeywords', { limit: limits.keywords }));
  return keywords;
}

function checkColumn(validation: ValidationContext, key: string, at: ProblemPath): Field | Method | undefined {
  const column = validation.view.column(key) ?? checkKey(validation, key, topLevel(validation, at));
  return column?.kind === 'link' ? unknownKey(validation, key, at) : column;
}

function checkSortKey(validation: ValidationContext, entry: string, at: ProblemPath): SortKey | undefined {
  const descending = entry.startsWith('-') && !validation.view.column(entry);
  const field = checkColumn(validation, descending ? entry.slice(1) : entry, at);
  if (!field) return undefined;
  if (isSortable(field)) return { field, descending };
  const message = t(field.kind === 'method' ? 'query.sortByMethod' : 'query.sortByMany', { label: field.label });
  return addProblem(validation, 'invalid_query', at, message);
}

export function isSortable(column: Field | Method): column is Field & { many: false } {
  return column.kind === 'field' && !column.many;
}

function checkHistogram(validation: ValidationContext, key: string, at: ProblemPath): Field | undefined {
  const field = checkGroupKey(validation, key, at);
  if (!field || (field.sources.length === 1 && (isNumeric(field.type) || isDated(field.type)))) return field;
  return addProblem(validation, 'invalid_query', at, t('query.noHistogram', { label: field.label }));
}
