// An aggregate is computed from one or two partials: `avg` from a sum and a count. Most partials can be worked out
// for parts of the rows and then merged, which lets a summary group early and take its totals from its groups.

import { type ColumnType, typeOf } from '../../schema/column-type.js';
import type { Operand } from '../dialect.js';
import { allOf, type Sql, sql, verbatim } from '../fragment.js';
import type { Aggregate } from '../predicate.js';
import type { Compiler } from '../rows.js';

export interface Partial {
  readonly function: 'count' | 'sum' | 'min' | 'max' | 'median' | 'count_distinct';
  /** NULL for a row that does not count. Without one, every row counts. */
  readonly argument?: Sql;
}

/** `value` is the aggregate's argument, and `conditions` are those of its `where` that no WHERE clause applies. */
export function partialsOf(
  compiler: Compiler,
  { function: name }: Aggregate,
  value: Operand | undefined,
  conditions: readonly Sql[] = [],
): Partial[] {
  const { dialect } = compiler;
  const passing = (argument: Sql): Sql =>
    conditions.length > 0 ? sql`CASE WHEN ${allOf(conditions)} THEN ${argument} END` : argument;
  if (name === 'count' || !value)
    return [{ function: 'count', argument: conditions.length > 0 ? passing(sql`1`) : undefined }];
  if (name === 'count_distinct')
    return [{ function: name, argument: passing(dialect.groupKey(asComparable(value), compiler)) }];
  if (name === 'min' || name === 'max') return [{ function: name, argument: passing(dialect.ranked(value)) }];
  const argument = passing(dialect.summand(value));
  return name === 'avg'
    ? [
        { function: 'sum', argument },
        { function: 'count', argument },
      ]
    : [{ function: name, argument }];
}

/** JSON has no equality of its own that `eq` would share, so it is compared as its text. */
function asComparable(value: Operand): Operand {
  return value.type.kind === 'json' ? { ...value, type: { kind: 'other', native: value.type.native } } : value;
}

/** The call of SQL's aggregate function. */
export function callOf({ dialect }: Compiler, { function: name, argument }: Partial): Sql {
  if (!argument) return sql`count(*)`;
  if (name === 'median') return dialect.median(argument);
  return name === 'count_distinct' ? sql`count(DISTINCT ${argument})` : sql`${verbatim(name)}(${argument})`;
}

/** The partial that merges the results of this one, if results for parts of the rows can be merged. */
export function mergerOf({ function: name }: Partial, results: Sql): Partial | undefined {
  if (name === 'median' || name === 'count_distinct') return undefined;
  return { function: name === 'count' ? 'sum' : name, argument: results };
}

/** The aggregate's value, from the results of its partials. They are NULL where there was no row at all. */
export function finished(
  { dialect }: Compiler,
  { function: name, type }: Aggregate,
  [first, second]: readonly Sql[],
): Sql {
  const result = first as Sql;
  const counted: ColumnType = typeOf('integer');
  if (name === 'avg') return dialect.arithmetic('/', { value: result, type }, { value: second as Sql, type: counted });
  return startsAtZero(name) ? sql`coalesce(${result}, ${dialect.zero(type)})` : result;
}

/** Whether its value over no rows is 0. That of the others is NULL. */
export function startsAtZero(name: Aggregate['function']): boolean {
  return name === 'count' || name === 'count_distinct' || name === 'sum';
}
