import { z } from 'zod';
import { aggregateSchema, conditionSchemas, querySchema } from '../../query/schemas.js';
import { operatorNames } from '../../schema/condition.js';

const scalar = z.union([z.string(), z.number(), z.boolean()]);
const value = z
  .union([scalar, z.array(scalar), z.strictObject({ field: z.string() })])
  .meta({ id: 'Value', description: 'A term, a list of terms, or another field. Send long numbers as strings.' });
const operator = z.enum(operatorNames).meta({ id: 'Operator' });

export const conditionSchema: z.ZodType = z
  .lazy(() => z.union(Object.values(conditionSchemas(conditionSchema, operator, value))))
  .meta({ id: 'Condition' });

export const wholeQuerySchema = querySchema(conditionSchema).meta({ id: 'Query' });

export const aggregateQuerySchema = aggregateSchema(conditionSchema).meta({ id: 'AggregateQuery' });

const warnings = z
  .array(z.object({ code: z.enum(['cut', 'partial']), message: z.string() }))
  .optional()
  .describe('Present where a keyword index gave only a part of the matches.');

const row = z.object({
  id: z
    .union([z.string(), z.array(z.string())])
    .nullable()
    .describe('The primary key. Null where there is none, or it is hidden.'),
  url: z.string().nullable(),
  values: z.record(z.string(), z.unknown()).describe('By column key. Behind a to-many relation, a list.'),
});

export const namedRowSchema = row.extend({
  name: z.string().describe("The record's own name."),
  names: z.record(z.string(), z.string()).describe('By the key of a foreign key, the name of its record.'),
  links: z
    .record(z.string(), z.object({ model: z.string(), id: z.array(z.string()) }))
    .describe('By column key, the related record that the cell stands for, to open with /record.'),
});

const bucket = z.object({
  label: z.string().describe('Empty for the records without a value.'),
  count: z.int().describe('Matching records, not related rows.'),
  condition: conditionSchema
    .nullable()
    .describe('Join it to `where` with `and` to narrow the search to these records.'),
});
const edge = z.string().nullable();

export const facetsSchema = z
  .object({
    facets: z.record(z.string(), z.array(bucket.extend({ value: z.unknown() })).describe('Most frequent first.')),
    histograms: z.record(z.string(), z.array(bucket.extend({ from: edge, to: edge.describe('Not included.') }))),
    warnings,
  })
  .meta({ id: 'Facets' });

export const resultSchema = z
  .object({
    count: z.int().nullable().describe('Null where it was not asked for, or with `auto` not cheap.'),
    columns: z.array(z.object({ key: z.string(), label: z.string() })),
    rows: z.array(row),
    next: z.string().nullable().describe('A cursor.'),
    previous: z.string().nullable().describe('A cursor.'),
    summary: z.string().describe('The search in words.'),
    ...facetsSchema.partial().shape,
  })
  .meta({ id: 'SearchResult' });

export const countSchema = z.object({ count: z.int(), warnings }).meta({ id: 'Count' });

const advice = z.object({
  path: z.array(z.union([z.string(), z.int()])).describe('Where the condition stands in the query.'),
  label: z.string().describe('The condition in words.'),
  count: z.int().describe('The records that match without it.'),
  query: wholeQuerySchema,
});

export const adviceSchema = z.object({ advice: z.array(advice) }).meta({ id: 'Advice' });
