import { z } from 'zod';
import { suggest } from '../../results/hints/suggestions.js';
import { searchError } from '../../schema/errors.js';
import { fieldScope } from './field-scope.js';
import { choicesSchema, fieldMenuSchema, operatorMenuSchema } from './menu-schemas.js';
import { fieldMenu, modelMenu, operatorMenu } from './menus.js';
import type { Route } from './route.js';
import { parametersOf } from './validation.js';

const inModel = z.object({
  model: z.string('it is missing'),
  relation: z.string().optional().describe('A relation of the model. Keys are then relative to it.'),
});
const listing = inModel.extend({
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .optional()
    .describe('The most fields to list. Where every table is a model, those behind relations are left out first.'),
});
const ofField = inModel.extend({ field: z.string('it is missing').describe('A key or a formula.') });
const suggesting = inModel.extend({
  field: z.string().optional(),
  filter: z.string().optional().describe('A named filter, in place of `field`.'),
  term: z.string().default('').describe('What has been typed so far.'),
  limit: z.coerce.number().int().min(1).default(20),
});

export const menuRoutes: readonly Route[] = [
  {
    name: 'listModels',
    method: 'get',
    path: '/models',
    summary: 'The models that this user may search',
    reply: choicesSchema,
    answer: ({ mount, ctx }) => modelMenu(mount, ctx),
  },
  {
    name: 'listFields',
    method: 'get',
    path: '/fields',
    summary: "A model's fields, relations, named filters and columns",
    parameters: listing,
    reply: fieldMenuSchema,
    answer({ mount, ctx, request }) {
      const { model, relation, limit } = parametersOf(listing, request);
      return fieldMenu(ctx, fieldScope(mount, ctx, ctx.view(model), relation), limit);
    },
  },
  {
    name: 'listOperators',
    method: 'get',
    path: '/operators',
    summary: "A field's operators",
    parameters: ofField,
    reply: operatorMenuSchema,
    answer({ mount, ctx, request }) {
      const { model, field, relation } = parametersOf(ofField, request);
      return operatorMenu(mount, fieldScope(mount, ctx, ctx.view(model), relation), field);
    },
  },
  {
    name: 'suggest',
    method: 'get',
    path: '/suggest',
    summary: 'Values that occur in the data, or for a foreign key the records that it points to',
    parameters: suggesting,
    reply: choicesSchema,
    async answer({ mount, ctx, request }) {
      const { model, field, filter, relation, term, limit } = parametersOf(suggesting, request);
      const view = ctx.view(model);
      const scope = fieldScope(mount, ctx, view, relation);
      const subject = filter === undefined ? field && scope.requireField(field) : scope.requireFilter(filter);
      if (!subject)
        throw searchError('invalid_query', ['field'], 'Name a "field" or a "filter" to suggest values for.');
      return { choices: await suggest(ctx, view, subject, { term, limit, words: mount.words }) };
    },
  },
];
