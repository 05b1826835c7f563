import { z } from 'zod';
import type { Condition } from '../schema/condition.js';
import type { Problem } from '../schema/errors.js';
import { SearchError } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';

/** What a search and a summary have in common: which records they are about. */
interface RecordsQuery {
  /** The model's key, which is its table's name. */
  readonly model: string;
  /** Without one, and without keywords, every record matches. */
  readonly where?: Condition;
  /** Keywords. */
  readonly q?: string;
  /** Where days and months begin, such as `Europe/Berlin`. By default the configured zone. */
  readonly timeZone?: string;
}

/**
 * A search as the JSON API takes it. A formula may stand for any key.
 *
 * @example
 * { model: 'cars', where: { field: 'year', op: 'gt', value: 1990 }, sort: ['-count(comments)'] }
 */
export interface Query extends RecordsQuery {
  /** Keys, with `-` for descending. */
  readonly sort?: readonly string[];
  /** The rows of a page. By default 50. */
  readonly limit?: number;
  /** `next` or `previous` of an earlier reply. */
  readonly cursor?: string | null;
  /** `auto`, the default, counts the matches only where that is cheap. */
  readonly count?: 'auto' | 'exact' | 'none';
  /** The keys to give the values of. By default the model's display fields. */
  readonly columns?: readonly string[];
  /** Keys to count the matching records by. */
  readonly facets?: readonly string[];
  /** Keys of numbers and dates to count the matching records by, in ranges. */
  readonly histograms?: readonly string[];
}

/**
 * A summary of the records that match, as `POST /api/aggregate` takes it.
 *
 * @example
 * { model: 'invoice', groupBy: ['month(invoice_date)'], measures: ['count()', 'sum(total)'] }
 */
export interface AggregateQuery extends RecordsQuery {
  /** Up to 8 keys or formulas. Without any, all records form one group. */
  readonly groupBy?: readonly string[];
  /** Up to 20 formulas over each group. By default `count()`. With `[]`, the groups are only listed. */
  readonly measures?: readonly string[];
  /** A condition on group keys and measures, which need not be listed. */
  readonly having?: Condition;
  /** Group keys and measures, with `-` for descending. */
  readonly sort?: readonly string[];
  /** The groups to give. By default 50. */
  readonly limit?: number;
}

/** A search or a summary. */
export type AnyQuery = Query & AggregateQuery;

/** Whether it has a property that only a summary has. */
export function isAggregateQuery(query: unknown): boolean {
  const { groupBy, measures, having } = Object(query);
  return [groupBy, measures, having].some((part) => part !== undefined && part !== null);
}

const keys = z.array(z.string()).nullish();

// The shapes take the schema of what lies inside them. Checking passes `unknown` and descends by itself, so that it can
// stop at the limits and name the one shape that was meant. The API's description passes the recursive schema.

export function querySchema<Where extends z.ZodType>(where: Where) {
  return z.strictObject({
    model: z.string(),
    where: where.nullish(),
    q: z.string().nullish(),
    sort: keys,
    limit: z.int().min(1).nullish(),
    cursor: z.string().nullish(),
    count: z.enum(['auto', 'exact', 'none']).nullish(),
    timeZone: z.string().nullish(),
    columns: z.array(z.string()).min(1).nullish(),
    facets: keys,
    histograms: keys,
  } satisfies Record<keyof Query, z.ZodType>);
}

export function aggregateSchema<Where extends z.ZodType>(where: Where) {
  const { model, q, sort, limit, timeZone } = querySchema(where).shape;
  return z.strictObject({
    model,
    where: where.nullish(),
    q,
    timeZone,
    groupBy: keys,
    measures: keys,
    having: where.nullish(),
    sort,
    limit,
  } satisfies Record<keyof AggregateQuery, z.ZodType>);
}

export function conditionSchemas<Inner extends z.ZodType, Op extends z.ZodType, Value extends z.ZodType>(
  inner: Inner,
  op: Op,
  value: Value,
) {
  const group = z.array(inner).min(1, 'a group needs at least one condition');
  return {
    and: z.strictObject({ and: group }),
    or: z.strictObject({ or: group }),
    not: z.strictObject({ not: inner }),
    field: z.strictObject({ field: z.string(), op, value: value.optional() }),
    count: z.strictObject({ relation: z.string(), count: z.strictObject({ op, value }), where: inner.optional() }),
    relation: z.strictObject({ relation: z.string(), match: z.enum(['any', 'none', 'all']), where: inner.optional() }),
    filter: z.strictObject({ filter: z.string(), value: value.optional() }),
  };
}

/** The input as the shape reads it, or a `SearchError`. */
export function validated<Shape extends z.ZodObject>(shape: Shape, input: unknown): z.output<Shape> {
  const { data, error } = shape.safeParse(input);
  if (error) throw new SearchError(problemsOf(error, shape, []));
  return data;
}

export function problemsOf(error: z.ZodError, shape: z.ZodObject, at: Problem['path']): Problem[] {
  return error.issues.slice(0, 10).map((issue) => {
    const path = [...at, ...issue.path.map((part) => (typeof part === 'number' ? part : String(part)))];
    if (issue.code === 'unrecognized_keys') {
      const [name = ''] = issue.keys;
      const message = `There is no property ${quoted(name)}.${didYouMean(name, Object.keys(shape.shape))}`;
      return { code: 'invalid_query', path: [...path, name], message };
    }
    const subject = path.length > 0 ? `"${path.findLast((part) => typeof part === 'string')}"` : 'The query';
    return {
      code: 'invalid_query',
      path,
      message: `${subject} is not valid: ${issue.message.replace(/^[^:]*: /, '')}.`,
    };
  });
}

/** What someone typed, for a message. */
export function quoted(text: string): string {
  return `"${text.length > 80 ? `${text.slice(0, 80)}…` : text}"`;
}
