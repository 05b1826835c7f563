import type { Comparison, ValueTest } from '../query/search.js';
import type { Attribute } from '../registry/field.js';
import type { Document } from '../registry/model.js';
import type { ColumnType } from '../schema/column-type.js';
import type { AggregateName, ArithmeticOperator, PartName } from '../schema/formula.js';
import type { Path, Step } from '../schema/relations.js';
import type { Table } from '../schema/table.js';

/** One row of a table, as a variable. It becomes an alias. */
export interface RowVariable {
  readonly alias: string;
  readonly table: Table;
}

/** A step from one row variable to the next. */
export interface Hop {
  readonly from: RowVariable;
  readonly step: Step;
  readonly row: RowVariable;
}

export interface Exists extends Hop {
  readonly kind: 'exists';
  readonly where: Predicate;
  /** Where there is no such row, `where` is asked of a row of NULLs. */
  readonly optional?: boolean;
}

/** A formula with every related row bound. */
export type Expression = { readonly type: ColumnType } & (
  | { readonly kind: 'attribute'; readonly row: RowVariable; readonly attribute: Attribute }
  /** A value of the row at the end of to-one hops. */
  | { readonly kind: 'related'; readonly hops: readonly [Hop, ...Hop[]]; readonly of: Expression }
  | { readonly kind: 'number'; readonly value: string }
  | {
      readonly kind: 'arithmetic';
      readonly operator: ArithmeticOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: 'part'; readonly part: PartName; readonly of: Expression }
  | Aggregate
);

export interface Aggregate {
  readonly kind: 'aggregate';
  readonly type: ColumnType;
  readonly function: AggregateName;
  /** Each of its rows, which `of` and `where` speak of. */
  readonly row: RowVariable;
  /** The way to those rows. None where it runs over a whole table, or over the records of a group. */
  readonly hops: readonly Hop[];
  /** For a whole table that is no model, the way to it from the model's table. */
  readonly reachedBy: readonly Hop[];
  readonly of?: Expression;
  readonly where: Predicate;
}

/** A question about a formula's value for `row`, or a comparison in which either side is a formula. */
export interface FormulaTest {
  readonly kind: 'formula';
  readonly row: RowVariable;
  readonly value: Expression;
  readonly test:
    | ValueTest
    | {
        readonly kind: 'compare';
        readonly comparison: Comparison;
        readonly row: RowVariable;
        readonly value: Expression;
      };
}

export interface Tested {
  readonly kind: 'test';
  readonly row: RowVariable;
  readonly attribute: Attribute;
  readonly test: ValueTest;
}

/** A search's meaning in plain logic: two-valued, with every related row bound. It says nothing of how to run it. */
export type Predicate =
  /** With no parts, `and` is true and `or` is false. */
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Predicate[] }
  | { readonly kind: 'not'; readonly part: Predicate }
  | Tested
  | {
      readonly kind: 'compare';
      readonly row: RowVariable;
      readonly attribute: Attribute;
      readonly comparison: Comparison;
      readonly other: { readonly row: RowVariable; readonly path: Path; readonly attribute: Attribute };
    }
  | { readonly kind: 'words'; readonly row: RowVariable; readonly document: Document; readonly text: string }
  | Exists
  | FormulaTest;

export const always: Predicate = { kind: 'and', parts: [] };
export const never: Predicate = { kind: 'or', parts: [] };

export function and(parts: readonly Predicate[]): Predicate {
  return group('and', parts);
}

export function or(parts: readonly Predicate[]): Predicate {
  return group('or', parts);
}

/** Negation moves inward, because a database makes an anti-join only of a NOT EXISTS that stands by itself. */
export function not(predicate: Predicate): Predicate {
  if (predicate.kind === 'not') return predicate.part;
  if ('parts' in predicate) return group(predicate.kind === 'and' ? 'or' : 'and', predicate.parts.map(not));
  return { kind: 'not', part: predicate };
}

export function conjunctsOf(predicate: Predicate): readonly Predicate[] {
  return predicate.kind === 'and' ? predicate.parts : [predicate];
}

export function* predicatesIn(predicate: Predicate): Generator<Predicate> {
  yield predicate;
  if ('parts' in predicate) for (const part of predicate.parts) yield* predicatesIn(part);
  else if ('part' in predicate) yield* predicatesIn(predicate.part);
  else if ('where' in predicate) yield* predicatesIn(predicate.where);
  else if (predicate.kind === 'formula') {
    for (const part of sidesOf(predicate).flatMap(expressionsIn)) if ('where' in part) yield* predicatesIn(part.where);
  }
}

/** The expression and all that lie inside it, but not those in the `where` of an aggregate. */
export function expressionsIn(expression: Expression): Expression[] {
  return [expression, ...operandsOf(expression).flatMap(expressionsIn)];
}

/** The outermost aggregates of a formula, or of both sides of a test. */
export function aggregatesIn(node: Expression | FormulaTest): Aggregate[] {
  if (node.kind === 'aggregate') return [node];
  return (node.kind === 'formula' ? sidesOf(node) : operandsOf(node)).flatMap(aggregatesIn);
}

export function sidesOf({ value, test }: FormulaTest): Expression[] {
  return test.kind === 'compare' ? [value, test.value] : [value];
}

function operandsOf(expression: Expression): Expression[] {
  if (expression.kind === 'arithmetic') return [expression.left, expression.right];
  return 'of' in expression && expression.of ? [expression.of] : [];
}

export function hopsAlong(from: RowVariable, path: Path, newRow: (table: Table) => RowVariable): Hop[] {
  const hops: Hop[] = [];
  for (const step of path.flatMap((relation) => relation.steps)) {
    hops.push({ from: hops.at(-1)?.row ?? from, step, row: newRow(step.table) });
  }
  return hops;
}

/** A copy in which `replace` has had its say on every part, the innermost first. */
export function rewritten(predicate: Predicate, replace = (part: Predicate): Predicate => part): Predicate {
  const inner = (part: Predicate): Predicate => rewritten(part, replace);
  if ('parts' in predicate) return replace({ ...predicate, parts: predicate.parts.map(inner) });
  if ('part' in predicate) return replace({ ...predicate, part: inner(predicate.part) });
  return replace('where' in predicate ? { ...predicate, where: inner(predicate.where) } : predicate);
}

/** Whether the predicate speaks of no row from outside it but `row`. */
export function isAbout(row: RowVariable, predicate: Predicate, bound: readonly RowVariable[] = []): boolean {
  const known = (other: RowVariable): boolean => other === row || bound.includes(other);
  if ('parts' in predicate) return predicate.parts.every((part) => isAbout(row, part, bound));
  switch (predicate.kind) {
    case 'not':
      return isAbout(row, predicate.part, bound);
    case 'exists':
      return known(predicate.from) && isAbout(row, predicate.where, [...bound, predicate.row]);
    case 'formula':
      return known(predicate.row) && (predicate.test.kind !== 'compare' || known(predicate.test.row));
    case 'compare':
      return known(predicate.row) && known(predicate.other.row);
    default:
      return known(predicate.row);
  }
}

function group(kind: 'and' | 'or', given: readonly Predicate[]): Predicate {
  const parts: Predicate[] = [];
  for (const part of given.flatMap((member) => (member.kind === kind ? member.parts : [member]))) {
    if ('parts' in part && part.parts.length === 0) return part;
    // Two looks at the same related row need only one lookup. Under `and` that holds for a to-one step alone.
    const mergeable = part.kind === 'exists' && !part.optional && (kind === 'or' || !part.step.many);
    const index = mergeable
      ? parts.findIndex((other) => other.kind === 'exists' && !other.optional && other.row === part.row)
      : -1;
    const earlier = parts[index];
    if (mergeable && earlier?.kind === 'exists')
      parts[index] = { ...earlier, where: group(kind, [earlier.where, part.where]) };
    else parts.push(part);
  }
  return parts.length === 1 ? (parts[0] as Predicate) : { kind, parts };
}
