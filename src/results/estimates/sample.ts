// Tests a sample of a model's records against a search, under the user's own permissions.

import { recordsOf, type Search } from '../../query/search.js';
import { type Column, columnOf } from '../../schema/table.js';
import { withDeadline } from '../../service/deadline.js';
import type { RequestContext } from '../../service/request-context.js';
import { sql } from '../../sql/fragment.js';
import { costsOf } from '../../sql/planning/costs.js';
import { estimatesOf } from '../../sql/planning/estimates.js';
import { unit } from '../../sql/planning/units.js';
import { or, type Predicate } from '../../sql/predicate.js';
import { columnAt, tableOf } from '../../sql/rows.js';
import { type Plan, selectRecords, unbounded } from '../../sql/statements.js';
import { type PreparedSearch, runSearch } from '../prepared-search.js';
import { amongMatches, reportingAs } from '../rows/among-keys.js';
import { isPartialFailure } from '../several-reads.js';
import { drawStrata, type KeyScale, keyScaleOf, relativeErrorOf, type Strata } from './strata.js';

/** The records of a sample that match. */
export interface Sample {
  /** How many there are. */
  readonly matches: number;
  /** How many records each of them stands for. */
  readonly weight: number;
  /** The standard error of `matches * weight`, as a share of it. */
  readonly error: number;
  /** The search, narrowed to them. Any answer to it is an answer about the sample. */
  readonly search: Search;
}

/** What is to be estimated. */
export interface Question {
  /** Microseconds that the exact answer spends on each match, besides finding it. */
  readonly costPerMatch: number;
  /** Matches that the sample should have, where a count alone could do with fewer. */
  readonly matchesWanted: number;
}

interface Draw extends Omit<Sample, 'search'> {
  readonly keys: readonly string[];
}

/** The key that the sample is drawn by: the primary key, or its first column. */
interface SampleKey extends KeyScale {
  readonly column: Column;
}

const firstDrawRows = 4000;
/** What both draws together may be expected to cost, in the planner's microseconds. */
const affordableCost = 60_000;
/** With a standard error of 2.2%, 97 estimates in 100 are within 5%. A larger draw aims well below that. */
const errors = { tolerated: 0.022, wanted: 0.015 };

/**
 * Gives what `work` makes of a sample, within `limits.estimateBudget`. Undefined where the exact answer is expected
 * to be quick, the model has no integer or UUID key, the sample is too thin, or the time runs out.
 */
export async function fromSample<T>(
  given: RequestContext,
  search: Search,
  question: Question,
  work: (ctx: RequestContext, sample: Sample) => T | undefined | Promise<T | undefined>,
): Promise<T | undefined> {
  const key = sampleKeyOf(search);
  if (!key) return undefined;
  const ctx = forFewRows(withDeadline(reportingAs(given, search), given.service.settings.limits.estimateBudget));
  try {
    const draw = await runSearch(ctx, recordsOf(search), {}, (prepared) => drawSample(ctx, prepared, key, question));
    return draw && (await work(ctx, { ...draw, search: amongMatches(search, draw.keys) }));
  } catch (error) {
    if (isPartialFailure(error)) return undefined;
    throw error;
  }
}

/** Left alone, a database may scan a whole related table for the sake of a few thousand records. */
function forFewRows(ctx: RequestContext): RequestContext {
  return {
    ...ctx,
    read: (purpose, work, ...rest) =>
      ctx.read(
        purpose,
        async (session) => {
          await session.preferIndexes?.();
          return work(session);
        },
        ...rest,
      ),
  };
}

function sampleKeyOf({ view, keywords }: Search): SampleKey | undefined {
  // A keyword index gives a bounded number of matches, which are quick to count.
  if (view.keywordIndex && keywords.length > 0) return undefined;
  const { table } = view.model;
  const column = columnOf(table, table.primaryKey[0] ?? '');
  const scale = column && keyScaleOf(column.type);
  return scale && { ...scale, column };
}

/** A small draw settles most searches. Where few records match, it shows how much a second must add. */
async function drawSample(
  ctx: RequestContext,
  prepared: PreparedSearch,
  key: SampleKey,
  { costPerMatch, matchesWanted }: Question,
): Promise<Draw | undefined> {
  const { session, lowered, planner } = prepared;
  const estimates = estimatesOf(await ctx.service.statistics.load(session, lowered));
  const rows = estimates.rowsOf(lowered.root.table);
  const exactTime = planner.forAll().milliseconds + (rows * estimates.share(lowered.predicate) * costPerMatch) / 1000;
  if (exactTime <= ctx.service.settings.limits.estimateAbove) return undefined;
  const extremes = await extremeKeys(prepared, key);
  if (!extremes) return undefined;

  const { filter } = costsOf(estimates);
  const draw = async (size: number): Promise<Draw | undefined> => {
    const strata = drawStrata(...extremes, size / rows);
    if (!strata) return undefined;
    const strategies = new Map(filter(lowered.predicate, size).strategies);
    const keys = await matchingKeys(prepared, key, strata, strategies);
    return { keys, matches: keys.length, weight: strata.weight, error: relativeErrorOf(strata, keys.map(key.read)) };
  };
  const first = await draw(firstDrawRows);
  if (!first || first.matches === 0) return undefined;

  const costPerRow = 2 * unit.scan + filter(lowered.predicate, firstDrawRows).cost / firstDrawRows;
  const affordable = Math.min(affordableCost / costPerRow, rows / 4) / firstDrawRows;
  const growth = Math.min(affordable, Math.max((first.error / errors.wanted) ** 2, matchesWanted / first.matches));
  const canMend = first.error / Math.sqrt(growth) <= errors.tolerated;
  const isWorthIt = canMend && (first.error > errors.tolerated || growth > 1.5);
  const second = isWorthIt ? await draw(Math.max(growth - 1, 0.5) * firstDrawRows) : undefined;
  const both = second && second.matches > 0 ? combined(first, second) : first;
  return both.error <= errors.tolerated ? both : undefined;
}

/** A record that was drawn twice counts once. Its weight is one over the chance of being in either draw. */
function combined(first: Draw, second: Draw): Draw {
  const known = new Set(first.keys);
  const keys = [...first.keys, ...second.keys.filter((key) => !known.has(key))];
  const weight = 1 / (1 - (1 - 1 / first.weight) * (1 - 1 / second.weight));
  const error =
    Math.hypot(first.error * first.matches, second.error * second.matches) / (first.matches + second.matches);
  return { keys, matches: keys.length, weight, error };
}

async function extremeKeys(
  { session, lowered }: PreparedSearch,
  key: SampleKey,
): Promise<[bigint, bigint] | undefined> {
  const { compiler, root } = lowered;
  const operand = columnAt(compiler, root, key.column.name);
  const [first, last] = [false, true].map(
    (descending) =>
      sql`(SELECT ${compiler.dialect.output(operand)} FROM ${tableOf(compiler, root)} ORDER BY ${compiler.dialect.orderTerm(operand.value, descending)} LIMIT 1)`,
  );
  const [[least, greatest] = []] = await session.rows(sql`SELECT ${first ?? null}, ${last ?? null}`);
  return least && greatest ? [key.read(least), key.read(greatest)] : undefined;
}

async function matchingKeys(
  { session, lowered }: PreparedSearch,
  key: SampleKey,
  { ranges }: Strata,
  strategies: Plan['strategies'],
): Promise<string[]> {
  const { root, predicate } = lowered;
  const inRanges = ranges.map((range): Predicate => {
    const [from, to] = range.map((end) => ({ value: key.write(end), inclusive: true }));
    return { kind: 'test', row: root, attribute: key.column, test: { kind: 'range', from, to } };
  });
  // As a window, the ranges are read first and nothing else is. An engine that would copy the window does without.
  const plan = { window: { rows: Number.MAX_SAFE_INTEGER, where: or(inRanges) }, where: predicate, strategies };
  const compiler = { ...lowered.compiler, inOrderedScan: true };
  const unordered = { ...lowered, compiler, order: { keys: [], hops: [] } };
  const output = compiler.dialect.output(columnAt(compiler, root, key.column.name));
  const found = await session.rows(
    selectRecords(unordered, session.orderedScan ? unbounded(plan) : plan, [output], { conditions: [], orderBy: [] }),
  );
  return found.map(([text]) => text ?? '');
}
