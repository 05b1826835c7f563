import { z } from 'zod';
import { choicesShape, fieldMenuShape, operatorMenuShape } from './menu-shapes.js';
import { fieldMenu, modelMenu, operatorMenu } from './menus.js';
import { parametersOf, type Route } from './route.js';

const inModel = z.object({
  model: z.string('it is missing'),
  relation: z.string().optional().describe('A relation of the model. Keys are then relative to it.'),
});
const ofField = inModel.extend({ field: z.string('it is missing') });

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
];
