import type { TypeKind } from '../schema/column-type.js';
import { columnOf, type Table } from '../schema/table.js';
import { configurationErrorsFor } from './configuration-error.js';
import { requireField } from './entries.js';
import type { Field } from './field.js';
import type { Graph } from './graph.js';
import type { KeywordIndex } from './model.js';
import type { ModelSearch } from './model-search.js';

const attributeKinds: readonly TypeKind[] = [
  'text',
  'enum',
  'uuid',
  'integer',
  'decimal',
  'float',
  'boolean',
  'date',
  'timestamp',
  'instant',
];

export function resolveKeywordIndex(
  graph: Graph,
  table: Table,
  { keywordIndex: options, ignoreAccents = false }: ModelSearch,
  language: string,
): KeywordIndex | undefined {
  if (!options) return undefined;
  const configurationError = configurationErrorsFor(table, 'keywordIndex');
  const [keyName = '', ...more] = table.primaryKey;
  if (columnOf(table, keyName)?.type.kind !== 'integer' || more.length > 0) {
    throw configurationError('it needs a primary key of one integer column.');
  }
  // The index is the same for every user, so it could not leave out the related rows that one of them may not see.
  const own = (key: string, kinds: readonly TypeKind[], wanted: string): Field => {
    const field = requireField(graph, table, key, configurationError);
    const [{ path, attribute }, ...others] = field.sources;
    if (
      path.length > 0 ||
      others.length > 0 ||
      attribute.jsonPath ||
      attribute.uses ||
      !kinds.includes(field.type.kind)
    ) {
      throw configurationError(`"${key}" must be a column or computed field of this table that holds ${wanted}.`);
    }
    return field;
  };
  const { fields, attributes = [], name = table.key } = options;
  const weights: [string, number][] = Array.isArray(fields) ? fields.map((key) => [key, 1]) : Object.entries(fields);
  if (weights.length === 0) throw configurationError('it needs at least one field.');
  return {
    names: [name].flat() as [string, ...string[]],
    key: requireField(graph, table, keyName, configurationError),
    fields: weights.map(([key, weight]) => ({ field: own(key, ['text'], 'text'), weight })),
    attributes: [...new Set(attributes)].map((key) => own(key, attributeKinds, 'text, a number, a date or a boolean')),
    language: options.language ?? language,
    ignoreAccents,
  };
}
