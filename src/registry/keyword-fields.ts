import { hasKeys } from '../schema/column-type.js';
import { spacedName } from '../schema/labels.js';
import { isForeignKeyColumn, isUnique, type Table } from '../schema/table.js';
import { configurationErrorsFor } from './configuration-error.js';
import { requireField } from './entries.js';
import type { Field } from './field.js';
import type { Graph } from './graph.js';
import type { Document, KeywordField, Model } from './model.js';

const keywordForms: readonly [RegExp, KeywordField['match']][] = [
  [/^\^(.+)$/, 'starts_with'],
  [/^=(.+)$/, 'eq'],
  [/^@(.+)$/, 'search'],
  [/^\/(.+)\/$/, 'matches'],
];

const identifierName = /(^| )(no|nr|num|ref|reference|serial|sku|ean|upc|isbn)$|(number|code|[gu]uid)$/;

/** The declared keyword fields, or the default ones. The document is matched as a whole, so its fields are left out. */
export function resolveKeywordFields(
  graph: Graph,
  table: Table,
  searchFields: Model['searchFields'],
  document?: Document,
): KeywordField[] {
  const inDocument = ({ key }: Field): boolean => document?.parts.some((part) => part.field.key === key) ?? false;
  const declared = graph.nodeOf(table).configuration?.keywordFields;
  if (declared) {
    return declared
      .map((entry) => resolveKeywordField(graph, table, entry))
      .filter(({ field, match }) => match !== 'search' || !inDocument(field));
  }
  // A formula would have to be worked out for every record.
  const fields = searchFields
    .filter((item) => item.kind === 'field')
    .filter(({ sources }) => sources.every(({ attribute }) => !attribute.uses));
  return [
    ...fields
      .filter((field) => holdsWords(field) && !inDocument(field))
      .map((field): KeywordField => ({ field, match: 'contains' })),
    ...fields.filter(({ type }) => type.address).map((field): KeywordField => ({ field, match: 'eq' })),
    ...fields
      .filter((field) => isIdentifier(table, field))
      .map((field): KeywordField => ({ field, match: 'eq', identifies: true })),
  ];
}

function holdsWords({ type, choices }: Field): boolean {
  return type.kind === 'text' || type.kind === 'array' || hasKeys(type) || choices !== undefined;
}

/** Whether people would type the field's value to find one record: its key, an order's number, a UUID. */
function isIdentifier(table: Table, { sources, type, choices }: Field): boolean {
  const [{ path, attribute }, ...others] = sources;
  const { name } = attribute;
  if (path.length > 0 || others.length > 0 || attribute.jsonPath) return false;
  if (table.primaryKey.join() === name) return true;
  if (isForeignKeyColumn(table, name) || choices || !['integer', 'decimal', 'uuid'].includes(type.kind)) return false;
  // A number in `owner_id` is likely a key of something else, and would match by chance. A UUID never does.
  const isUuidKey = type.kind === 'uuid' && /id$/i.test(name);
  return isUnique(table, [name]) || identifierName.test(spacedName(name)) || isUuidKey || /^id$/i.test(name);
}

function resolveKeywordField(graph: Graph, table: Table, entry: string): KeywordField {
  const configurationError = configurationErrorsFor(table, 'keywordFields');
  const { key, match } = readKeywordField(entry);
  const field = requireField(graph, table, key, configurationError);
  const textual = field.type.kind === 'text' || (match === 'search' && field.type.kind === 'tsvector');
  if (!textual && (match === 'search' || match === 'matches'))
    throw configurationError(`"${entry}" needs a text field.`);
  return { field, match, ...(match === 'eq' && isIdentifier(table, field) && { identifies: true }) };
}

/** Takes the mark of its form off an entry of `keywordFields`. */
export function readKeywordField(entry: string): { key: string; match: KeywordField['match'] } {
  const [form, match] = keywordForms.find(([pattern]) => pattern.test(entry)) ?? [];
  return { key: form?.exec(entry)?.[1] ?? entry, match: match ?? 'contains' };
}
