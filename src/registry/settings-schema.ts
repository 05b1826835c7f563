import { z } from 'zod';
import { configurationErrorsFor } from './configuration-error.js';
import type { ModelSearch } from './model-search.js';

const text = z.string().min(1);
const columns = z.union([text, z.array(text).min(1)], 'expected a column name or a list of them');
const typeValue = z.union([z.string(), z.number()]);
const labels = z.record(z.string(), text);
const hook = z.custom((value) => typeof value === 'function', 'expected a method');

const computedField = z
  .strictObject({ sql: text, type: text, formula: text, label: text })
  .partial()
  .refine(
    ({ sql, type, formula }) => (formula ? !sql && !type : sql && type),
    'expected either "formula", or "sql" with "type"',
  );

const shape = z
  .object({
    verboseName: text,
    verboseNamePlural: text,
    primaryKey: columns,
    relations: z.record(
      text,
      z
        .strictObject({
          table: text,
          through: text,
          from: columns,
          to: columns,
          generic: z.strictObject({
            type: text,
            id: text,
            value: typeValue.optional(),
            targets: z.record(text, typeValue).optional(),
          }),
        })
        .partial(),
    ),
    computedFields: z.record(text, computedField),
    exclude: z.array(text),
    searchFields: z.array(z.unknown()),
    displayFields: z.array(z.unknown()).min(1),
    keywordFields: z.array(text),
    fulltext: z.strictObject({
      fields: z.union(
        [z.array(text).min(1), z.record(text, z.enum(['A', 'B', 'C', 'D']))],
        'expected a list of columns, or columns with a weight from A to D',
      ),
      language: text.optional(),
      column: text.optional(),
    }),
    keywordIndex: z.strictObject({
      fields: z.union(
        [z.array(text), z.record(text, z.int().min(1).max(10_000))],
        'expected a list of columns, or columns with a weight from 1 to 10,000',
      ),
      attributes: z.array(text).optional(),
      name: z.union([text, z.array(text).min(1)], 'expected a name or a list of them').optional(),
      language: z
        .string()
        .regex(/^[a-z]+$/, 'expected the name of a language, such as german')
        .optional(),
    }),
    filters: z.record(
      text,
      z
        .strictObject({
          label: text,
          where: z.union([text, z.looseObject({})]),
          field: text,
          type: text,
          choices: labels,
          prepare: hook,
        })
        .partial(),
    ),
    choices: z.record(text, labels),
    descriptions: labels,
    nameFields: z.array(text),
    ordering: z.array(text),
    requireCondition: z.boolean(),
    ignoreAccents: z.boolean(),
    recordPage: z.boolean(),
    guardOnly: z.boolean(),
    hasPermission: hook,
    hasFieldPermission: hook,
    getQueryset: hook,
    getAbsoluteUrl: hook,
    getSelectRelatedFields: hook,
    getObjectData: hook,
  } satisfies Record<keyof ModelSearch, z.ZodType>)
  .partial();

export const settingNames = Object.keys(shape.shape);

/** Settings that a class may predate, and so may have a method of its own by the same name. */
export const sharedNames: readonly string[] = ['exclude', 'recordPage', 'guardOnly'];

/** Checks the values of the settings, as far as that can be done without the catalog. */
export function checkSettings(key: string, configuration: ModelSearch): void {
  const issues = shape.safeParse(configuration).error?.issues ?? [];
  const issue = issues.find(({ path: [name] }) => !isMethod(configuration, String(name)));
  if (issue) {
    throw configurationErrorsFor({ key }, issue.path.join('.'))(`${issue.message.replace(/^Invalid input: /, '')}.`);
  }
}

/** Whether the configuration has a method of its own by this name, as opposed to a hook. */
export function isMethod(configuration: ModelSearch, name: string): boolean {
  return (
    (!settingNames.includes(name) || sharedNames.includes(name)) &&
    !(name in Object.prototype) &&
    typeof Reflect.get(configuration, name) === 'function'
  );
}
