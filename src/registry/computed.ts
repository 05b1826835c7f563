import type { ColumnType, TypeKind } from '../schema/column-type.js';
import { didYouMean } from '../schema/nearest.js';
import { type Column, columnOf, type Table } from '../schema/table.js';
import { type ConfigurationErrorFactory, configurationErrorsFor } from './configuration-error.js';
import type { Attribute } from './field.js';
import type { ComputedFieldOptions } from './model-search.js';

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
