import { loneAggregateOf, passesWithoutRows } from '../formulas/conditions.js';
import {
  always,
  and,
  conjunctsOf,
  type Exists,
  isAbout,
  or,
  type Predicate,
  predicatesIn,
  type RowVariable,
  rewritten,
} from '../predicate.js';

/**
 * Wider conditions that follow from a predicate and that indexes may serve where the predicate itself is beyond them.
 * In "(owner is Ada or name is Bug) and owner is active" one EXISTS spans it all, because both speak of one owner.
 * Its matches are still among those of "some owner is Ada, or name is Bug", and those are quick to find.
 */
export function implicationsOf(predicate: Predicate): Predicate[] {
  const own = conjunctsOf(predicate);
  // They are copies, because a plan keeps one strategy for each part, and these will need their own.
  return conjunctsOf(widened(predicate))
    .filter((part) => !own.includes(part))
    .map((part) => rewritten(part));
}

function widened(predicate: Predicate): Predicate {
  if ('parts' in predicate) {
    const parts = predicate.parts.map(widened);
    return parts.every((part, index) => part === predicate.parts[index]) ? predicate : like(predicate, parts);
  }
  if (predicate.kind === 'exists') {
    const standsAlone = !predicate.optional && isAbout(predicate.row, predicate.where);
    return standsAlone ? predicate : apart(predicate, widened(predicate.where));
  }
  // "Three or more comments by Ada" needs some comment by Ada.
  const aggregate = predicate.kind === 'formula' && !passesWithoutRows(predicate) && loneAggregateOf(predicate);
  if (!aggregate || conjunctsOf(aggregate.where).length === 0) return predicate;
  return aggregate.hops.reduceRight<Predicate>((where, hop) => ({ kind: 'exists', ...hop, where }), aggregate.where);
}

/**
 * Gives each part that speaks of the related row an EXISTS of its own, and takes the others out.
 * Where the row is optional, such a part stands beside a test that the row is there, so it need not stay optional.
 */
function apart(exists: Exists, where: Predicate): Predicate {
  if (!mentions(where, exists.row)) return where;
  if (isAbout(exists.row, where)) return { ...exists, optional: false, where };
  if (!('parts' in where)) return always;
  return like(
    where,
    where.parts.map((part) => apart(exists, part)),
  );
}

function like({ kind }: { readonly kind: 'and' | 'or' }, parts: readonly Predicate[]): Predicate {
  return kind === 'and' ? and(parts) : or(parts);
}

function mentions(predicate: Predicate, row: RowVariable): boolean {
  return [...predicatesIn(predicate)].some((part) => {
    if (part.kind === 'exists') return part.from === row;
    if (part.kind === 'formula' && part.test.kind === 'compare' && part.test.row === row) return true;
    return ('row' in part && part.row === row) || (part.kind === 'compare' && part.other.row === row);
  });
}
