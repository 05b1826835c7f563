import { z } from 'zod';

const choice = z.strictObject({ value: z.string(), label: z.string() });
const choices = z.array(choice).readonly();
const family = z.string().describe('Fields of one family take the same operators and the same kind of term.');

const records = z.boolean().optional().describe('Whether its values are keys of records, which are suggested by name.');

export const choicesSchema = z.strictObject({ choices }).meta({ id: 'Choices' });

const field = choice.extend({
  value: z.string().describe('Its key, relative to the relation that was asked for.'),
  ownLabel: z.string().describe('Its label without the names of the relations that lead to it.'),
  group: z.string().describe("The label of the relation that it lies behind. Empty for the record's own fields."),
  relation: z.string().describe("That relation's key, from the model."),
  family,
  type: z.string().describe('The kind of its values, such as `decimal` or `instant`, or `relation`.'),
  many: z.boolean().describe('Whether it lies behind a to-many relation.'),
  sharedRow: z.string().optional().describe('Conditions on fields that agree in this speak of one related row.'),
  choices: choices.optional(),
  description: z.string().optional(),
  records,
  keyed: z.boolean().optional().describe('Whether it has keys inside it, as JSON has. Each is a field too.'),
  facet: z.enum(['values', 'histogram']).nullable().describe('The way of counting records by it that suits it.'),
});

const relation = choice.extend({
  key: z.string().describe('From the model. Pass it as `relation` to get the fields behind it.'),
  singular: z.string(),
  plural: z.string(),
  many: z.boolean(),
  model: z.string().describe('The model, or else the table, that it leads to.'),
  from: z.array(z.string()).optional().describe('For a to-one relation, the columns that hold its key.'),
});

const filter = choice.extend({
  family: family.nullable().describe('As for a field, or `record`, or null for a filter that takes no value.'),
  choices: choices.optional(),
});

export const fieldMenuSchema = z
  .strictObject({
    choices: z.array(field),
    relations: z.array(relation),
    filters: z.array(filter),
    columns: z.array(choice.extend({ shown: z.boolean().describe('By default.'), sortable: z.boolean() })),
    omitted: z.int().optional().describe('How many fields `limit` has cut off the end of `choices`.'),
  })
  .meta({ id: 'FieldMenu' });

const operators = z.array(choice.extend({ terms: z.literal([0, 1, 2, 'list']), comparesFields: z.boolean() }));

export const operatorMenuSchema = z
  .strictObject({
    choices: operators,
    label: z.string().describe("The field's, as in the menu of fields."),
    family,
    sharedRow: choice.optional().describe('As in the menu of fields, with the name for one such row.'),
    description: z.string().optional(),
    values: choices.optional().describe('The values that the field can hold.'),
    presets: z.array(z.string()).readonly().optional().describe('Relative periods, for a date.'),
    presetLabels: z.array(z.string()).readonly().optional().describe("The same periods in the reader's language."),
    records,
    rows: choice.optional().describe('For an aggregate with no `where`, the relation that it runs over.'),
    counts: operators.optional().describe('For a relation, what the number of its rows can be compared by.'),
  })
  .meta({ id: 'OperatorMenu' });

export type Choices = z.infer<typeof choicesSchema>;
export type FieldMenu = z.infer<typeof fieldMenuSchema>;
export type FieldChoice = z.infer<typeof field>;
export type OperatorMenu = z.infer<typeof operatorMenuSchema>;
