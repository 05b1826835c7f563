import { bareValue } from '../../../query/syntax/spelling.js';
import { readNumber } from '../../../query/values/number.js';
import type { Condition } from '../../../schema/condition.js';
import type { Range, Scale } from './scale.js';

const mostRanges = 20n;
const bound = `1${'0'.repeat(30)}`;

/** Steps of 1, 2 or 5 times a power of ten. The sums are in bigints, so no edge is rounded. */
export function numberScale(isWhole: boolean): Scale {
  return {
    bounds: [`-${bound}`, bound],
    valueAt: (edge) => edge,
    rangesOver(...extremes) {
      const parts = extremes.map((text) => plain(text).split('.'));
      const places = isWhole ? 0 : Math.max(...parts.map(([, fraction = '']) => fraction.length)) + 1;
      const [least = 0n, greatest = 0n] = parts.map(([whole, fraction = '']) =>
        BigInt(whole + fraction.padEnd(places, '0')),
      );
      const step = stepFor(least, greatest);
      const ranges: Range[] = [];
      for (let start = floorTo(least, step); start <= greatest; start += step) {
        const [from, to] = [plain(`${start}e-${places}`), plain(`${start + step}e-${places}`)];
        ranges.push({ from, to, ...(isWhole ? wholeRange(from, String(start + step - 1n)) : halfOpenRange(from, to)) });
      }
      return ranges;
    },
  };
}

function stepFor(least: bigint, greatest: bigint): bigint {
  for (let power = 1n; ; power *= 10n) {
    const step = [power, 2n * power, 5n * power].find((size) => (greatest - floorTo(least, size)) / size < mostRanges);
    if (step) return step;
  }
}

function floorTo(value: bigint, step: bigint): bigint {
  return value - (((value % step) + step) % step);
}

function wholeRange(first: string, last: string): Pick<Range, 'label' | 'condition'> {
  if (first === last) return { label: first, condition: (field) => ({ field, op: 'eq', value: bareValue(first) }) };
  const value = [first, last].map(bareValue);
  return { label: `${first} – ${last}`, condition: (field) => ({ field, op: 'between', value }) };
}

function halfOpenRange(from: string, to: string): Pick<Range, 'label' | 'condition'> {
  const condition = (field: string): Condition => ({
    and: [
      { field, op: 'gte', value: bareValue(from) },
      { field, op: 'lt', value: bareValue(to) },
    ],
  });
  return { label: `${from} – ${to}`, condition };
}

/** Without an exponent, and without needless zeros. */
function plain(text: string): string {
  const reading = readNumber(text);
  if (!reading.ok) throw new Error(`A histogram's edge is no number: ${reading.message}`);
  return reading.value;
}
