import type { Condition } from '../schema/condition.js';
import { capitalized, wordsOf } from '../schema/labels.js';
import { columnOf, type Table } from '../schema/table.js';
import { declaredType } from './computed.js';
import { configurationErrorsFor } from './configuration-error.js';
import { defaultFields, type Entry, flatten, labelled, methodNamed, requireField, requireKey } from './entries.js';
import type { Field, Link, Method } from './field.js';
import type { Graph } from './graph.js';
import { excludedBy } from './hidden-columns.js';
import { resolveKeywordFields } from './keyword-fields.js';
import { resolveKeywordIndex } from './keyword-index.js';
import type { Document, Filter, Model, SortKey, Weight } from './model.js';
import type { FilterOptions, FulltextOptions, ModelSearch } from './model-search.js';
import { choicesOf, resolveKey, resolveLink } from './paths.js';
import { isMethod } from './settings-schema.js';

export const defaultLanguage = 'english';

/** Checks a configuration against the catalog. A table that has none is open: every path from it is a field. */
export function resolveModel(graph: Graph, table: Table): Model {
  const node = graph.nodeOf(table);
  const configuration = node.configuration ?? {};
  for (const entry of ['choices', 'descriptions'] as const) {
    for (const key of Object.keys(configuration[entry] ?? {}))
      requireKey(graph, table, key, configurationErrorsFor(table, entry));
  }
  const listed = { nameFields: configuration.nameFields ?? [], exclude: excludedBy(configuration) };
  for (const [entry, names] of Object.entries(listed)) {
    const unknown = names.find((name) => !node.attributes.has(name));
    if (unknown !== undefined) throw configurationErrorsFor(table, entry).noColumn(table, unknown);
  }

  const searchFields = resolveSearchFields(graph, table, configuration);
  const document = configuration.fulltext && resolveDocument(graph, table, configuration.fulltext);
  return {
    key: table.key,
    table,
    label: capitalized(node.plural),
    singular: node.singular,
    plural: node.plural,
    configuration,
    open: !node.configuration,
    recordPage: configuration.recordPage !== false,
    searchFields,
    displayFields: resolveDisplayFields(graph, table, configuration),
    keywordFields: resolveKeywordFields(graph, table, searchFields, document),
    document,
    keywordIndex: resolveKeywordIndex(graph, table, configuration, document?.language ?? defaultLanguage),
    filters: Object.entries(configuration.filters ?? {}).map(([name, options]) =>
      resolveFilter(graph, table, name, options),
    ),
    ordering: (configuration.ordering ?? []).map((entry) => resolveSortKey(graph, table, entry)),
  };
}

function resolveSearchFields(graph: Graph, table: Table, { searchFields }: ModelSearch): (Field | Link)[] {
  if (!searchFields) return defaultFields(graph, table);
  const configurationError = configurationErrorsFor(table, 'searchFields');
  const entries = flatten(searchFields, configurationError);
  return labelled(
    graph,
    entries.map((entry): [Entry, Field | Link] => [entry, requireKey(graph, table, entry.key, configurationError)]),
  );
}

function resolveDisplayFields(graph: Graph, table: Table, configuration: ModelSearch): (Field | Method)[] {
  if (!configuration.displayFields) return defaultFields(graph, table).filter(({ type }) => type.kind !== 'tsvector');
  const configurationError = configurationErrorsFor(table, 'displayFields');
  const find = (key: string): Field | Method =>
    isMethod(configuration, key) ? methodNamed(key) : requireField(graph, table, key, configurationError);
  const entries = flatten(configuration.displayFields, configurationError);
  return labelled(
    graph,
    entries.map((entry): [Entry, Field | Method] => [entry, find(entry.key)]),
  );
}

export function resolveDocument(graph: Graph, table: Table, { fields, language, column }: FulltextOptions): Document {
  const configurationError = configurationErrorsFor(table, 'fulltext');
  const weights = Array.isArray(fields) ? fields.map((key) => [key, 'D']) : Object.entries(fields);
  if (weights.length === 0) throw configurationError('it needs at least one field.');
  const parts = weights.map(([key, weight]) => {
    const field = requireField(graph, table, key, configurationError);
    if (columnOf(table, key)?.type.kind !== 'text') {
      throw configurationError(
        `"${key}" is not a text column of this table. For a related field, put "@${key}" in keywordFields.`,
      );
    }
    return { field, weight: weight as Weight };
  });
  // A stored vector that is configured but not there yet is what `appsearch indexes` offers to add.
  const stored = column === undefined ? undefined : columnOf(table, column);
  if (stored && stored.type.kind !== 'tsvector') throw configurationError(`the column "${column}" is not a tsvector.`);
  return { table, parts, language: language ?? defaultLanguage, stored: stored?.name };
}

function resolveFilter(graph: Graph, table: Table, name: string, options: FilterOptions): Filter {
  const configurationError = configurationErrorsFor(table, `filters.${name}`);
  const named = { name, label: options.label ?? capitalized(wordsOf(name)) };
  if ([options.where, options.field, options.prepare].filter(Boolean).length !== 1) {
    throw configurationError('it needs exactly one of "where", "field" and "prepare".');
  }
  if (options.prepare) {
    const type = declaredType(options.type ?? 'text', configurationError);
    const choices = choicesOf(type, options.choices);
    return { ...named, kind: 'prepared', type, choices, prepare: options.prepare.bind(options) };
  }
  if (options.field === undefined) return { ...named, kind: 'fixed', where: options.where as Condition | string };

  const link = resolveLink(graph, table, options.field);
  if (!link) {
    const field = requireField(graph, table, options.field, configurationError);
    return {
      ...named,
      kind: 'exact',
      field: { ...field, choices: choicesOf(field.type, options.choices) ?? field.choices },
    };
  }
  const [key, ...more] = link.target.primaryKey;
  if (key === undefined || more.length > 0)
    throw configurationError(`"${link.target.key}" needs a primary key of one column.`);
  return { ...named, kind: 'exact', field: resolveKey(graph, table, key, link.path) as Field, link };
}

function resolveSortKey(graph: Graph, table: Table, entry: string): SortKey {
  const configurationError = configurationErrorsFor(table, 'ordering');
  const field = requireField(graph, table, entry.replace(/^-/, ''), configurationError);
  if (field.many)
    throw configurationError(`"${field.key}" has several values for one record, so it cannot be sorted by.`);
  return { field, descending: entry.startsWith('-') };
}
