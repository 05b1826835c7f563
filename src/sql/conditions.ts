import { testedAsSet, testedByRow } from './formulas/conditions.js';
import type { Clause } from './formulas/values.js';
import { allOf, anyOf, join, type Sql, sql } from './fragment.js';
import { conjunctsOf, type Exists, type Predicate, type RowVariable } from './predicate.js';
import { type Compiler, columnAt, linkOf, operandOf, tableOf, typeTests, valueAlong, whereClause } from './rows.js';

/**
 * How to answer one part of a predicate. A part without a strategy is left to the database.
 * - `probe`: look for related rows once for each row that gets this far.
 * - `set`: find all keys that pass once, and test each row against them.
 * - `keysFirst`: find all keys that pass first, and read only their rows.
 */
export type JoinStrategy = 'probe' | 'set' | 'keysFirst';
export type JoinStrategies = ReadonlyMap<Predicate, JoinStrategy>;

/** The predicate as the members of a WHERE clause. */
export function conditionsOf(compiler: Compiler, predicate: Predicate, strategies: JoinStrategies): Sql[] {
  const parts = conjunctsOf(predicate);
  // A database does not know how few the keys are, and would also read the whole index range of a broad test beside
  // them. IS TRUE hides that test from its index.
  const hasKeysFirst = parts.some((part) => strategies.get(part) === 'keysFirst');
  return parts.map((part) => {
    const condition = compile(compiler, part, strategies);
    return hasKeysFirst && part.kind === 'test' ? sql`(${condition}) IS TRUE` : condition;
  });
}

/** True where the predicate is, and false or NULL elsewhere. */
function compile(compiler: Compiler, predicate: Predicate, strategies: JoinStrategies): Sql {
  const { dialect } = compiler;
  switch (predicate.kind) {
    case 'and':
      return allOf(conditionsOf(compiler, predicate, strategies));
    case 'or': {
      const row = strategies.get(predicate) === 'keysFirst' && subjectOf(predicate);
      return row
        ? amongKeysOf(compiler, row, predicate.parts, strategies)
        : anyOf(predicate.parts.map((part) => compile(compiler, part, strategies)));
    }
    case 'not': {
      const { part } = predicate;
      if (part.kind === 'test' && part.test.kind === 'present') {
        return dialect.absent(operandOf(compiler, part.row, part.attribute));
      }
      const inner = compile(compiler, part, strategies);
      // NOT would turn an unknown into an unknown, and lose the rows with NULL.
      if (part.kind === 'exists' && !strategies.has(part)) return sql`NOT ${inner}`;
      const subject = subjectOf(part);
      return (subject && dialect.complement?.(inner, subject.table)) ?? sql`(${inner}) IS NOT TRUE`;
    }
    case 'test':
      return dialect.test(operandOf(compiler, predicate.row, predicate.attribute), predicate.test, compiler);
    case 'compare': {
      const { row, path, attribute } = predicate.other;
      const value = valueAlong(compiler, row, path, (end) => operandOf(compiler, end, attribute).value);
      const left = operandOf(compiler, predicate.row, predicate.attribute);
      return dialect.compare(left, predicate.comparison, { value, type: attribute.type }, compiler);
    }
    case 'words':
      return dialect.hasWords(dialect.name(predicate.row.alias), predicate.document, predicate.text, compiler);
    case 'exists':
      return compileExists(compiler, predicate, strategies);
    case 'formula': {
      const clause = clauseOf(compiler, strategies);
      const strategy = strategies.get(predicate) ?? (compiler.readsAll ? 'set' : 'probe');
      return (strategy === 'set' && testedAsSet(clause, predicate)) || testedByRow(clause, predicate);
    }
  }
}

function compileExists(compiler: Compiler, exists: Exists, strategies: JoinStrategies): Sql {
  const { dialect } = compiler;
  const strategy = strategies.get(exists);
  if (strategy === 'set' || strategy === 'keysFirst') {
    const near = columnAt(compiler, exists.from, exists.step.near[0] ?? '');
    const keys = nearKeys(compiler, exists, strategies);
    return allOf([
      strategy === 'set' ? dialect.isAmong(near.value, keys) : dialect.lookUp(near, keys),
      ...typeTests(compiler, exists, 'near'),
    ]);
  }
  const conditions = conditionsOf(compiler, exists.where, strategies);
  const table = tableOf(compiler, exists.row);
  const anchor = exists.optional && dialect.anchor(dialect.name(`${exists.row.alias}_`));
  const rows = anchor
    ? sql`SELECT 1 FROM ${anchor.table} LEFT JOIN ${table} ON ${linkOf(compiler, exists, anchor.tie)}${whereClause(conditions)}`
    : sql`SELECT 1 FROM ${table}${whereClause([linkOf(compiler, exists), ...conditions])}`;
  return strategy === 'probe' ? dialect.probe(rows) : sql`EXISTS (${rows})`;
}

/** The values of the near column for which there is a related row that passes. */
function nearKeys(compiler: Compiler, exists: Exists, strategies: JoinStrategies): Sql {
  const { from, step, row, where } = exists;
  const key = compiler.dialect.asKey(
    columnAt(compiler, row, step.far[0] ?? ''),
    columnAt(compiler, from, step.near[0] ?? '').type,
  );
  const conditions = [...typeTests(compiler, exists, 'far'), ...conditionsOf(compiler, where, strategies)];
  return sql`SELECT ${key} FROM ${tableOf(compiler, row)}${whereClause(conditions)}`;
}

/** Whether the row is one of those that any of the alternatives finds, each by its own indexes. */
export function amongKeysOf(
  compiler: Compiler,
  row: RowVariable,
  alternatives: readonly Predicate[],
  strategies: JoinStrategies,
): Sql {
  const [name = ''] = row.table.primaryKey;
  const key = columnAt(compiler, row, name);
  const selects = alternatives.map((part) => {
    const holdsKey = part.kind === 'exists' && part.step.near[0] === name && part.step.generic?.side !== 'near';
    if (holdsKey && strategies.get(part) === 'keysFirst') return nearKeys(compiler, part, strategies);
    // The alias is used again, and hides the outer row inside this subquery.
    return sql`SELECT ${key.value} FROM ${tableOf(compiler, row)}${whereClause(conditionsOf(compiler, part, strategies))}`;
  });
  return compiler.dialect.lookUp(key, join(selects, ' UNION ALL '));
}

function subjectOf(predicate: Predicate): RowVariable | undefined {
  if ('parts' in predicate) return predicate.parts.map(subjectOf).find(Boolean);
  if (predicate.kind === 'not') return subjectOf(predicate.part);
  return predicate.kind === 'exists' ? predicate.from : predicate.row;
}

/** Where a formula's value is compiled. The strategies are for the conditions inside its aggregates. */
export function clauseOf(compiler: Compiler, strategies: JoinStrategies = new Map()): Clause {
  return { compiler, conditions: (inner, predicate) => conditionsOf(inner, predicate, strategies) };
}
