// Binds the rows of a formula: each relation becomes hops, and each aggregate's `where` a predicate.

import { type AggregateFormula, type Check, type Criterion, type Formula, isFormula } from '../../query/search.js';
import type { Attribute } from '../../registry/field.js';
import type { Path, Step } from '../../schema/relations.js';
import type { NewRow } from '../binding.js';
import {
  type Aggregate,
  type Expression,
  type Hop,
  hopsAlong,
  type Predicate,
  type RowVariable,
} from '../predicate.js';

export interface FormulaLowering {
  readonly newRow: NewRow;
  readonly timeZone: string;
  /** Lowers a condition on a row that lies `depth` relations from the model. */
  lowerWhere(criterion: Criterion | undefined, row: RowVariable, depth: number): Predicate;
  /** True where any of the checks passes. */
  lowerChecks(checks: readonly Check[], row: RowVariable, depth: number): Predicate;
  /** The hops taken so far by `sharedHops`. */
  readonly taken: Hop[];
  /** Set for a summary's measures. Their outermost aggregates over one relation share its hops, and so one scan. */
  readonly measured?: Hop[];
}

/** The value of an attribute of the row at the end of a to-one path. */
export function lowerValue(lowering: FormulaLowering, from: RowVariable, path: Path, attribute: Attribute): Expression {
  const [first, ...rest] = sharedHops(lowering, from, path);
  const row = (rest.at(-1) ?? first)?.row ?? from;
  const { type } = attribute;
  const of: Expression = isFormula(attribute)
    ? lowerFormula(lowering, attribute.formulaIn?.(lowering.timeZone) ?? attribute.formula, row, attribute.depth)
    : { kind: 'attribute', row, attribute, type };
  return first ? { kind: 'related', hops: [first, ...rest], of, type } : of;
}

/** The hops along a path. Values on one path get the same hops, so that a statement joins each table once. */
export function sharedHops(
  { taken, newRow }: Pick<FormulaLowering, 'taken' | 'newRow'>,
  start: RowVariable,
  path: Path,
): Hop[] {
  let from = start;
  const next = (step: Step): Hop => {
    const known = taken.find((hop) => hop.from === from && hop.step === step);
    const hop = known ?? { from, step, row: newRow(step.table) };
    if (!known) taken.push(hop);
    from = hop.row;
    return hop;
  };
  return path.flatMap((relation) => relation.steps).map(next);
}

function lowerFormula(lowering: FormulaLowering, formula: Formula, row: RowVariable, depth: number): Expression {
  const inner = (part: Formula): Expression => lowerFormula(lowering, part, row, depth);
  switch (formula.kind) {
    case 'value': {
      const [{ path, attribute }] = formula.field.sources;
      return lowerValue(lowering, row, path.slice(depth), attribute);
    }
    case 'number':
      return formula;
    case 'arithmetic':
      return { ...formula, left: inner(formula.left), right: inner(formula.right) };
    case 'part':
      return { ...formula, of: inner(formula.of) };
    case 'aggregate':
      return lowerAggregate(lowering, formula, row, depth);
  }
}

function lowerAggregate(
  lowering: FormulaLowering,
  formula: AggregateFormula,
  from: RowVariable,
  depth: number,
): Aggregate {
  const { newRow } = lowering;
  const { function: name, over, type, of, where, reachedFrom } = formula;
  const path = formula.link?.path ?? [];
  const hops =
    over === 'relation' ? sharedHops({ newRow, taken: lowering.measured ?? [] }, from, path.slice(depth)) : [];
  const reachedBy = reachedFrom && over === 'table' ? hopsAlong(newRow(reachedFrom), path, newRow) : [];
  const row = (hops.at(-1) ?? reachedBy.at(-1))?.row ?? (over === 'group' ? from : newRow(formula.table));
  return {
    kind: 'aggregate',
    function: name,
    type,
    row,
    hops,
    reachedBy,
    of: of && lowerFormula({ ...lowering, measured: undefined }, of, row, path.length),
    where: lowering.lowerWhere(where, row, path.length),
  };
}
