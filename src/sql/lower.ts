import { splitKeywords } from '../query/keywords.js';
import type { Check, Criterion, FieldCriterion, ValueTest } from '../query/search.js';
import type { Attribute } from '../registry/field.js';
import type { Path, Step } from '../schema/relations.js';
import { bind, closed, type NewRow, type UnboundCondition } from './binding.js';
import { always, and, type Count, type Hop, never, not, type Predicate, type RowVariable } from './predicate.js';

/** What only the database can say about a search's terms. */
export interface TermAnalysis {
  /** Full-text terms that hold nothing but stop words. */
  readonly stopWords: ReadonlySet<string>;
  readonly brokenPatterns: ReadonlySet<string>;
}

/** The row that conditions speak of: the record, or inside a relation the related row. */
export interface Scope {
  readonly row: RowVariable;
  /** How many relations lie between the model and that row. */
  readonly depth: number;
  readonly newRow: NewRow;
  readonly termAnalysis: TermAnalysis;
}

/** The criterion as a scope of its own. */
export function lower(criterion: Criterion | undefined, scope: Scope): Predicate {
  return criterion ? bind(unboundOf(criterion, scope), scope.newRow) : always;
}

/** True where any of the checks passes. */
export function anyCheck(checks: readonly Check[], scope: Scope): UnboundCondition {
  const parts = checks.map(({ source: { path, attribute }, test }) =>
    along(path, scope, (row) => {
      if (test.kind !== 'compare') return tested(row, attribute, test, scope.termAnalysis);
      const other = { row: scope.row, path: test.other.path.slice(scope.depth), attribute: test.other.attribute };
      return { kind: 'compare', row, attribute, comparison: test.comparison, other };
    }),
  );
  return { kind: 'or', parts };
}

export function hopsAlong(from: RowVariable, path: Path, newRow: NewRow): Hop[] {
  const hops: Hop[] = [];
  for (const step of stepsOf(path)) hops.push({ from: hops.at(-1)?.row ?? from, step, row: newRow(step.table) });
  return hops;
}

function unboundOf(criterion: Criterion, scope: Scope): UnboundCondition {
  switch (criterion.kind) {
    case 'and':
    case 'or':
      return { kind: criterion.kind, parts: criterion.parts.map((part) => unboundOf(part, scope)) };
    case 'not':
      return closed(not(lower(criterion.part, scope)));
    case 'filter':
      return closed(lower(criterion.part, scope));
    case 'field':
      return unboundField(criterion, scope);
    case 'relation': {
      const { link, match, where } = criterion;
      const some = (ask: (inner: Scope) => Predicate): Predicate =>
        bind(
          along(link.path, scope, (row) => ask({ ...scope, row, depth: link.path.length })),
          scope.newRow,
        );
      const any = some((inner) => lower(where, inner));
      // Any row at all would mean the same, but one that passes can be found by an index.
      if (match === 'all') return closed(and([any, not(some((inner) => not(lower(where, inner))))]));
      return closed(match === 'any' ? any : not(any));
    }
    case 'count': {
      const { link, operator, test } = criterion;
      const hops = hopsAlong(scope.row, link.path.slice(scope.depth), scope.newRow) as [Hop, ...Hop[]];
      const where = lower(criterion.where, { ...scope, row: (hops.at(-1) as Hop).row, depth: link.path.length });
      const count: Count = { kind: 'count', hops, where, test };
      return closed(operator.negates ? not(count) : count);
    }
  }
}

function unboundField({ field, operator, demands }: FieldCriterion, scope: Scope): UnboundCondition {
  const conditions =
    field.kind === 'link' ? [along(field.path, scope, () => always)] : demands.map((checks) => anyCheck(checks, scope));
  if (!operator.negates && operator.name !== 'all_of') return conditions[0] as UnboundCondition;
  const positive = and(conditions.map((condition) => bind(condition, scope.newRow)));
  return closed(operator.negates ? not(positive) : positive);
}

function along(path: Path, scope: Scope, ask: (row: RowVariable) => Predicate): UnboundCondition {
  return { kind: 'open', from: scope.row, steps: stepsOf(path.slice(scope.depth)), ask };
}

function stepsOf(path: Path): Step[] {
  return path.flatMap((relation) => relation.steps);
}

function tested(row: RowVariable, attribute: Attribute, test: ValueTest, termAnalysis: TermAnalysis): Predicate {
  const passing = (other: ValueTest): Predicate => ({ kind: 'test', row, attribute, test: other });
  const containing = (text: string): Predicate => passing({ kind: 'text', place: 'anywhere', text });
  if (test.kind === 'pattern' && termAnalysis.brokenPatterns.has(test.pattern)) return containing(test.pattern);
  if (test.kind !== 'words' || !termAnalysis.stopWords.has(test.text)) return passing(test);

  // Full-text search would find nothing, so the words are looked for as they are.
  const words = splitKeywords(test.text);
  if (attribute.type.kind === 'tsvector' || words.length === 0) return never;
  const parts = words.map(({ text, excluded }) => (excluded ? not(containing(text)) : containing(text)));
  return and([passing({ kind: 'present' }), ...parts]);
}
