import type { Bound, ValueTest } from '../query/search.js';

/** The numbers that a type can hold, each as the decimal that it displays as. */
export type Grid =
  | { readonly least: bigint; readonly most: bigint }
  /** Decimals of at most so many digits, of which at most `scale` follow the point. */
  | { readonly digits: number; readonly scale: number }
  | 'single'
  | 'double';

type NumberTest = Extract<ValueTest, { kind: 'oneOf' | 'range' }>;

export function integerGrid(bits: number): Grid {
  return { least: -(2n ** BigInt(bits - 1)), most: 2n ** BigInt(bits - 1) - 1n };
}

/**
 * The same test with only terms that the type can hold, so that the comparison is exact, cannot overflow,
 * and needs no cast of the column that would hide it from its index: `> 3.5` on integers becomes `> 3`.
 */
export function onGrid(test: NumberTest, grid: Grid): NumberTest {
  if (test.kind === 'oneOf') {
    return { kind: 'oneOf', values: test.values.filter((value) => compareDecimals(value, snap(value, grid)) === 0) };
  }
  const move = (bound: Bound | undefined, inward: number): Bound | undefined => {
    if (!bound) return undefined;
    const value = snap(bound.value, grid);
    const moved = compareDecimals(value, bound.value);
    return { value, inclusive: moved === 0 ? bound.inclusive : moved === inward };
  };
  return { kind: 'range', from: move(test.from, 1), to: move(test.to, -1) };
}

/** Whether a number passes. */
export function passes(value: string, test: NumberTest): boolean {
  if (test.kind === 'oneOf') return test.values.some((other) => compareDecimals(value, other) === 0);
  const within = (bound: Bound | undefined, inward: number): boolean =>
    !bound || [inward, ...(bound.inclusive ? [0] : [])].includes(compareDecimals(value, bound.value));
  return within(test.from, 1) && within(test.to, -1);
}

/** A number of the grid such that none lies between it and `value`. */
function snap(value: string, grid: Grid): string {
  if (typeof grid === 'object' && 'digits' in grid) {
    const [, sign, whole = '', fraction = ''] = /^(-?)(\d*)\.?(\d*)/.exec(value) ?? [];
    if (whole.length > grid.digits) return sign + '9'.repeat(grid.digits);
    const kept = fraction.slice(0, Math.min(grid.scale, grid.digits - whole.length));
    return `${sign}${whole}${kept && `.${kept}`}`;
  }
  if (typeof grid === 'object') {
    const whole = BigInt(value.split('.')[0] ?? 0);
    return String(whole < grid.least ? grid.least : whole > grid.most ? grid.most : whole);
  }
  const most = grid === 'double' ? Number.MAX_VALUE : 3.4028234e38;
  const number = Math.max(-most, Math.min(most, Number(value)));
  if (grid === 'double') return String(number);
  const single = Math.fround(number);
  const shortest = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((digits) => single.toPrecision(digits));
  return shortest.find((text) => Math.fround(Number(text)) === single) ?? String(single);
}

function compareDecimals(a: string, b: string): number {
  if (a === b) return 0;
  const [[digitsA, exponentA], [digitsB, exponentB]] = [scaled(a), scaled(b)];
  const least = Math.min(exponentA, exponentB);
  return Math.sign(Number(digitsA * 10n ** BigInt(exponentA - least) - digitsB * 10n ** BigInt(exponentB - least)));
}

function scaled(decimal: string): [digits: bigint, exponent: number] {
  const [mantissa = '', exponent = 0] = decimal.split('e');
  const [whole = '', fraction = ''] = mantissa.split('.');
  return [BigInt(whole + fraction), Number(exponent) - fraction.length];
}
