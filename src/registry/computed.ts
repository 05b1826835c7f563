import type { ColumnType, TypeKind } from '../schema/column-type.js';
import { SearchError } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';
import { type Column, columnOf, type Table } from '../schema/table.js';
import { type ConfigurationErrorFactory, configurationErrorsFor } from './configuration-error.js';
import type { Attribute } from './field.js';
import type { ComputedFieldOptions, FormulaFieldOptions } from './model-search.js';

const kinds: readonly TypeKind[] = [
  'text',
  'integer',
  'decimal',
  'float',
  'boolean',
  'date',
  'time',
  'timestamp',
  'instant',
  'interval',
];

/** A type that a developer names. It has no native name: the dialect picks one. */
export function declaredType(name: string, configurationError: ConfigurationErrorFactory): ColumnType {
  const kind = kinds.find((known) => known === name);
  if (!kind) throw configurationError(`"${name}" is not a type.${didYouMean(name, kinds)} Types: ${kinds.join(', ')}.`);
  return { kind, native: '' };
}

/** Gives all of a formula's attribute but its name, or throws a `SearchError`. The query layer has one. */
export type FormulaCompiler<Graph> = (graph: Graph, table: Table, text: string) => Omit<Attribute, 'name'>;

/** A formula can read other tables and other formulas, so it is compiled when first needed, once the graph is whole. */
export function formulaAttribute(
  table: Table,
  name: string,
  options: FormulaFieldOptions,
  compile: (table: Table, text: string) => Omit<Attribute, 'name'>,
): Attribute {
  const configurationError = configurationErrorsFor(table, `computedFields.${name}`);
  if (columnOf(table, name)) throw configurationError('a column has this name already.');
  const attribute = { name };
  let isCompiling = false;
  const compiled = (): Omit<Attribute, 'name'> => {
    if (isCompiling) throw configurationError('the formula depends on itself.');
    isCompiling = true;
    try {
      return compile(table, options.formula);
    } catch (error) {
      throw error instanceof SearchError ? configurationError(error.message) : error;
    } finally {
      isCompiling = false;
    }
  };
  // Reading any of these puts all the compiled properties in their place.
  const fill = (property: 'type' | 'nullable' | 'uses'): unknown => {
    const values = compiled();
    Object.defineProperties(attribute, Object.getOwnPropertyDescriptors(values));
    return values[property];
  };
  for (const property of ['type', 'nullable', 'uses'] as const) {
    Object.defineProperty(attribute, property, { get: () => fill(property), enumerable: true, configurable: true });
  }
  return attribute as Attribute;
}

export function computedAttribute(table: Table, name: string, options: ComputedFieldOptions): Attribute {
  const configurationError = configurationErrorsFor(table, `computedFields.${name}`);
  if (columnOf(table, name)) throw configurationError('a column has this name already.');
  // String constants are matched too, so that braces inside them are left alone.
  const expression = options.sql.split(/('[^']*'|\{[^{}]+\})/).map((piece): string | Column => {
    if (!/^\{.*\}$/.test(piece)) return piece;
    const column = columnOf(table, piece.slice(1, -1));
    if (!column) throw configurationError.noColumn(table, piece.slice(1, -1));
    return column;
  });
  return { name, type: declaredType(options.type, configurationError), nullable: true, expression };
}
