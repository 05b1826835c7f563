// A stratified sample of a table by its key: the keys from the least to the greatest are cut into equal stretches
// (strata), and one short range is drawn at random from each. Every part of the table is then in the sample, which
// matters because tables are ordered by time, and so are many conditions. The key's index finds the ranges.

import type { ColumnType } from '../../schema/column-type.js';

/** Keys as whole numbers, and back. */
export interface KeyScale {
  read(key: string): bigint;
  write(key: bigint): string;
}

export interface Strata {
  /** One range of keys from each stratum, in order. Both ends are included. */
  readonly ranges: readonly (readonly [bigint, bigint])[];
  /** How many keys each one in the ranges stands for. */
  readonly weight: number;
}

/** A condition that holds for a tenth of the table, all in one stretch, is still estimated within 2%. */
const strataCount = 400;

/** Undefined for a type whose values cannot be spread over a line. */
export function keyScaleOf({ kind }: ColumnType): KeyScale | undefined {
  if (kind === 'integer') return { read: BigInt, write: String };
  if (kind !== 'uuid') return undefined;
  return {
    read: (key) => BigInt(`0x${key.replaceAll('-', '')}`),
    write: (key) =>
      key
        .toString(16)
        .padStart(32, '0')
        .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  };
}

/** Draws about `share` of the keys. Undefined where they are too few to draw from. */
export function drawStrata(least: bigint, greatest: bigint, share: number): Strata | undefined {
  const span = greatest - least + 1n;
  const startOf = (stratum: number): bigint => least + (span * BigInt(stratum)) / BigInt(strataCount);
  const width = BigInt(Math.ceil((Number(span) * share) / strataCount));
  const room = startOf(1) - least - width;
  if (room < width) return undefined;
  const ranges = Array.from({ length: strataCount }, (_, stratum) => {
    const from = startOf(stratum) + BigInt(Math.floor(Math.random() * Number(room + 1n)));
    return [from, from + width - 1n] as const;
  });
  return { ranges, weight: Number(span) / (Number(width) * strataCount) };
}

/**
 * The standard error of the number of matches, as a share of it. With one range from each stratum, the differences
 * between neighbours stand in for the spread within one (the successive-difference estimator). That takes in both
 * matches that come in runs and keys that have gaps.
 */
export function relativeErrorOf({ ranges }: Strata, matches: readonly bigint[]): number {
  const sorted = matches.toSorted((a, b) => (a < b ? -1 : Number(a > b)));
  let next = 0;
  const counts = ranges.map(([from, to]) => {
    const first = next;
    for (let key = sorted[next]; key !== undefined && key >= from && key <= to; key = sorted[next]) next++;
    return next - first;
  });
  // MariaDB sorts some UUIDs by their last digits, so that its ranges are not these.
  if (next < sorted.length || next === 0) return Number.POSITIVE_INFINITY;
  const squares = counts.slice(1).reduce((sum, count, index) => sum + (count - (counts[index] ?? 0)) ** 2, 0);
  return Math.sqrt((squares * counts.length) / (2 * (counts.length - 1))) / sorted.length;
}
