import { didYouMean } from '../schema/nearest.js';
import { type Column, type ColumnType, columnOf, type Table, type TypeKind } from '../schema/table.js';
import { type Complaint, complaintAbout } from './complaint.js';
import type { Attribute } from './model.js';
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
export function declaredType(name: string, complain: Complaint): ColumnType {
  const kind = kinds.find((known) => known === name);
  if (!kind) throw complain(`"${name}" is not a type.${didYouMean(name, kinds)} Types: ${kinds.join(', ')}.`);
  return { kind, native: '' };
}

export function computedAttribute(table: Table, name: string, options: ComputedFieldOptions): Attribute {
  const complain = complaintAbout(table, `computedFields.${name}`);
  if (columnOf(table, name)) throw complain('a column has this name already.');
  // String constants are matched too, so that braces inside them are left alone.
  const expression = options.sql.split(/('[^']*'|\{[^{}]+\})/).map((piece): string | Column => {
    if (!/^\{.*\}$/.test(piece)) return piece;
    const column = columnOf(table, piece.slice(1, -1));
    if (!column) throw complain.noColumn(table, piece.slice(1, -1));
    return column;
  });
  return { name, type: declaredType(options.type, complain), nullable: true, expression };
}
