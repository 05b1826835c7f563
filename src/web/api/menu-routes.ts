import { z } from 'zod';
import { suggest } from '../../results/suggestions.js';
import { refusal } from '../../schema/errors.js';
import { choicesShape, fieldMenuShape, operatorMenuShape } from './menu-shapes.js';
import { fieldMenu, fieldNamed, filterNamed, modelMenu, operatorMenu } from './menus.js';
import type { Route } from './route.js';
import { parametersOf } from './validation.js';

const inModel = z.object({
  model: z.string('it is missing'),
  relation: z.string().optional().describe('A relation of the model. Keys are then relative to it.'),
});
const ofField = inModel.extend({ field: z.string('it is missing') });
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
    reply: choicesShape,
    answer: ({ site, visit }) => modelMenu(site, visit),
  },
  {
    name: 'listFields',
    method: 'get',
    path: '/fields',
    summary: "A model's fields, relations, named filters and columns",
    parameters: inModel,
    reply: fieldMenuShape,
    answer({ site, visit, request }) {
      const { model, relation } = parametersOf(inModel, request);
      return fieldMenu(site, visit.view(model), relation);
    },
  },
  {
    name: 'listOperators',
    method: 'get',
    path: '/operators',
    summary: "A field's operators",
    parameters: ofField,
    reply: operatorMenuShape,
    answer({ site, visit, request }) {
      const { model, field, relation } = parametersOf(ofField, request);
      return operatorMenu(site, visit.view(model), field, relation);
    },
  },
  {
    name: 'suggest',
    method: 'get',
    path: '/suggest',
    summary: 'Values that occur in the data, or for a foreign key the records that it points to',
    parameters: suggesting,
    reply: choicesShape,
    async answer({ site, visit, request }) {
      const { model, field, filter, relation, term, limit } = parametersOf(suggesting, request);
      const view = visit.view(model);
      const subject =
        filter === undefined ? field && fieldNamed(site, view, field, relation) : filterNamed(site, view, filter);
      if (!subject) throw refusal('invalid_query', ['field'], 'Name a "field" or a "filter" to suggest values for.');
      return { choices: await suggest(visit, view, subject, { term, limit, words: site.words }) };
    },
  },
];
