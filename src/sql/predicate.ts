import type { Comparison, CountCriterion, ValueTest } from '../query/search.js';
import type { Attribute } from '../registry/field.js';
import type { Document } from '../registry/model.js';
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

export interface Count {
  readonly kind: 'count';
  readonly hops: readonly [Hop, ...Hop[]];
  readonly where: Predicate;
  readonly test: CountCriterion['test'];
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
  | Count;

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
    case 'count':
      return known(predicate.hops[0].from);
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
    // Two looks at the same related row need only one visit. Under `and` that holds for a to-one step alone.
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
