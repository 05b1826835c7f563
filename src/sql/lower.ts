import { type Check, type Criterion, type FieldCriterion, isFormula, type Test } from '../query/search.js';
import type { Attribute } from '../registry/field.js';
import type { Path, Step } from '../schema/relations.js';
import { bind, closed, type NewRow, type UnboundCondition } from './binding.js';
import { type FormulaLowering, lowerValue } from './formulas/lower.js';
import { lowerTest, type TermAnalysis } from './lower-tests.js';
import { always, and, type Expression, not, type Predicate, type RowVariable, rewritten } from './predicate.js';

/** The row that conditions speak of: the record, or inside a relation the related row. */
export interface Scope {
  readonly row: RowVariable;
  /** How many relations lie between the model and that row. */
  readonly depth: number;
  readonly newRow: NewRow;
  readonly termAnalysis: TermAnalysis;
  /** For the dates in named formulas. By default UTC. */
  readonly timeZone?: string;
}

/** The criterion as a scope of its own. */
export function lower(criterion: Criterion | undefined, scope: Scope): Predicate {
  return criterion ? bind(unboundOf(criterion, scope), scope.newRow) : always;
}

/** True where any of the checks passes. */
export function anyCheck(checks: readonly Check[], scope: Scope): UnboundCondition {
  const parts = checks.map(({ source: { path, attribute }, test }) =>
    along(path, scope, (row) => checked(row, attribute, test, scope)),
  );
  return { kind: 'or', parts };
}

/** Formulas that are lowered with one of these share their to-one rows. */
export function formulaLowering({
  newRow,
  termAnalysis,
  timeZone = 'UTC',
}: Omit<Scope, 'row' | 'depth'>): FormulaLowering {
  const scopeOf = (row: RowVariable, depth: number): Scope => ({ row, depth, newRow, termAnalysis, timeZone });
  return {
    newRow,
    timeZone,
    taken: [],
    lowerWhere: (where, row, depth) => lower(where, scopeOf(row, depth)),
    lowerChecks: (checks, row, depth) => bind(anyCheck(checks, scopeOf(row, depth)), newRow),
  };
}

function checked(row: RowVariable, attribute: Attribute, test: Test, scope: Scope): Predicate {
  const lowering = formulaLowering(scope);
  const value = (): Expression => lowerValue(lowering, row, [], attribute);
  if (test.kind !== 'compare') {
    const lowered = lowerTest(row, attribute, test, scope.termAnalysis);
    if (!isFormula(attribute)) return lowered;
    return rewritten(lowered, (part) =>
      part.kind === 'test' ? { kind: 'formula', row, value: value(), test: part.test } : part,
    );
  }
  const { comparison } = test;
  const other = { row: scope.row, path: test.other.path.slice(scope.depth), attribute: test.other.attribute };
  if (!isFormula(attribute) && !isFormula(other.attribute))
    return { kind: 'compare', row, attribute, comparison, other };
  const against = lowerValue(lowering, other.row, other.path, other.attribute);
  return {
    kind: 'formula',
    row,
    value: value(),
    test: { kind: 'compare', comparison, row: other.row, value: against },
  };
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
