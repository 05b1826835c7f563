import { z } from 'zod';
import type { Field, Method } from '../registry/field.js';
import type { SortKey } from '../registry/model.js';
import type { SearchContext } from '../registry/model-search.js';
import { defaultLanguage } from '../registry/resolve.js';
import type { ModelView } from '../registry/view.js';
import { isDated, isNumeric } from '../schema/column-type.js';
import { SearchError, searchError } from '../schema/errors.js';
import { checkCondition } from './check-condition.js';
import { splitKeywords } from './keywords.js';
import type { QueryLimits } from './limits.js';
import { querySchema, quoted, validated } from './schemas.js';
import type { Keyword, Search } from './search.js';
import { addProblem, type ProblemPath, termsOf, unknownKey, type ValidationContext } from './validation-context.js';
import { checksFor } from './value-tests.js';
import { isTimeZone } from './values/zone.js';

export interface QuerySettings {
  readonly limits: QueryLimits;
  readonly locale?: string;
  readonly timeZone: string;
  readonly ignoreAccents: boolean;
}

const shape = querySchema(z.unknown());
const defaultPageSize = 50;
const mostKeys = { sort: 10, columns: 500, facets: 20, histograms: 20 };

/** Turns anything into a `Search`, or throws a `SearchError` with all that is wrong. `viewOf` throws for an unknown model. */
export async function checkQuery(
  input: unknown,
  viewOf: (model: string) => ModelView,
  context: SearchContext,
  { limits, locale, ...settings }: QuerySettings,
): Promise<Search> {
  const query = validated(shape, input);
  const view = viewOf(query.model);
  const timeZone = query.timeZone ?? settings.timeZone;
  if (!isTimeZone(timeZone)) {
    throw searchError(
      'invalid_value',
      ['timeZone'],
      `${quoted(timeZone)} is not a time zone. An example is Europe/Berlin.`,
    );
  }
  if ((query.limit ?? 0) > limits.pageSize) {
    throw searchError('too_large', ['limit'], `A page can have at most ${limits.pageSize} rows.`);
  }

  const validation: ValidationContext = {
    view,
    context,
    limits,
    reading: { locale, timeZone, now: new Date(), language: view.model.document?.language ?? defaultLanguage },
    problems: [],
    used: { conditions: 0, listValues: 0 },
  };
  const each = <T>(
    name: keyof typeof mostKeys,
    check: (validation: ValidationContext, key: string, at: ProblemPath) => T | undefined,
  ): T[] => {
    const keys = query[name] ?? [];
    if (keys.length > mostKeys[name])
      throw searchError('too_large', [name], `"${name}" can have at most ${mostKeys[name]} keys.`);
    return [...new Set(keys)].flatMap((key) => check(validation, key, [name, keys.indexOf(key)]) ?? []);
  };
  const hasWhere = query.where !== undefined && query.where !== null;
  const search: Search = {
    view,
    where: hasWhere
      ? await checkCondition(validation, query.where, { at: ['where'], depth: 0, lookup: view })
      : undefined,
    keywords: checkKeywords(validation, query.q ?? ''),
    sort: each('sort', checkSortKey),
    columns: query.columns ? each('columns', checkColumn) : view.columns,
    facets: each('facets', checkFacet),
    histograms: each('histograms', checkHistogram),
    limit: query.limit ?? Math.min(defaultPageSize, limits.pageSize),
    cursor: query.cursor ?? undefined,
    count: query.count ?? 'auto',
    timeZone,
    ignoreAccents: ignoresAccents(view, settings),
  };
  if (validation.problems.length > 0) throw new SearchError(validation.problems);
  if (view.model.configuration.requireCondition && !search.where && search.keywords.length === 0) {
    throw searchError('invalid_query', ['where'], `A search of ${view.model.plural} needs a condition or a keyword.`);
  }
  return search;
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
  if (!termsOf(validation, 1, q, ['q'])) return [];
  const { view, limits, reading } = validation;
  const terms = splitKeywords(q.normalize('NFC'));
  if (terms.length > limits.keywords)
    throw searchError('too_large', ['q'], `A search can have at most ${limits.keywords} keywords.`);
  return terms.map(({ text, excluded }) => ({
    text,
    excluded,
    checks: view.keywordFields.flatMap(({ field, match }) => {
      // A word that is no value of the field's type does not match it, and is no mistake.
      const checks = match === 'search' ? [] : checksFor(field, field.choices ? 'eq' : match, [text], reading);
      return Array.isArray(checks) ? checks : [];
    }),
  }));
}

function checkColumn(validation: ValidationContext, key: string, at: ProblemPath): Field | Method | undefined {
  return validation.view.column(key) ?? unknownKey(validation, key, at);
}

function checkSortKey(validation: ValidationContext, entry: string, at: ProblemPath): SortKey | undefined {
  const descending = entry.startsWith('-') && !validation.view.column(entry);
  const field = checkColumn(validation, descending ? entry.slice(1) : entry, at);
  if (!field) return undefined;
  if (isSortable(field)) return { field, descending };
  const reason = field.kind === 'method' ? 'is not in the database' : 'can have several values for one record';
  return addProblem(validation, 'invalid_query', at, `${field.label} ${reason}, so it cannot be sorted by.`);
}

export function isSortable(column: Field | Method): column is Field & { many: false } {
  return column.kind === 'field' && !column.many;
}

function checkFacet(validation: ValidationContext, key: string, at: ProblemPath): Field | undefined {
  const field = validation.view.field(key);
  if (field?.kind !== 'field') return unknownKey(validation, key, at);
  if (field.type.kind !== 'binary' && field.type.kind !== 'tsvector') return field;
  return addProblem(validation, 'invalid_query', at, `Records cannot be counted by ${field.label}.`);
}

function checkHistogram(validation: ValidationContext, key: string, at: ProblemPath): Field | undefined {
  const field = checkFacet(validation, key, at);
  if (!field || (field.sources.length === 1 && (isNumeric(field.type) || isDated(field.type)))) return field;
  return addProblem(
    validation,
    'invalid_query',
    at,
    `${field.label} is neither a number nor a date, so it has no histogram.`,
  );
}
