import { z } from 'zod';
import { readRecord } from '../../results/record/record.js';
import type { Route } from './route.js';
import { namedRowSchema, resultSchema, wholeQuerySchema } from './search-schemas.js';
import { parametersOf } from './validation.js';

const parameters = z.object({
  model: z.string('it is missing'),
  id: z.array(z.string()).min(1, 'it is missing').describe('The primary key. Repeat it for a key of several columns.'),
  timeZone: z.string().optional(),
});

const { columns } = resultSchema.shape;
const relation = { relation: z.string(), label: z.string() };

const parentSchema = z.object({
  ...relation,
  model: z.string().nullable().describe('Null, like `id`, where this user cannot open the parent.'),
  id: namedRowSchema.shape.id,
  name: z.string(),
});

const listSchema = z.object({
  ...relation,
  model: z.string(),
  count: z.int().nullable().describe('Null where there are too many to count at once. Send `query` to /count.'),
  more: z.boolean(),
  columns,
  rows: z.array(namedRowSchema).describe("The first few, in their model's order."),
  query: wholeQuerySchema,
  unfinished: z.literal(true).optional().describe('The list was too slow or failed. It may have rows.'),
});

const recordSchema = namedRowSchema
  .extend({ columns, parents: z.array(parentSchema), related: z.array(listSchema) })
  .meta({ id: 'Record' });

export const recordRoutes: readonly Route[] = [
  {
    name: 'readRecord',
    method: 'get',
    path: '/record',
    summary: 'One record, with its parents and the start of each related list',
    parameters,
    reply: recordSchema,
    async answer({ mount, ctx, request }) {
      const record = await readRecord(ctx, parametersOf(parameters, request));
      // A list's query ends up in URLs.
      return {
        ...record,
        related: record.related.map((list) => ({ ...list, query: mount.ids.hideQuery(list.query) })),
      };
    },
  },
];
