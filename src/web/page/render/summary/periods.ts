import { DateTime } from 'luxon';
import type { PeriodName } from '../../../../schema/formula.js';

const patterns = { year: 'yyyy', quarter: "yyyy-'Q'q", month: 'yyyy-MM', week: 'yyyy-MM-dd', day: 'yyyy-MM-dd' };

/**
 * Every period from the first of `values` to the last, such as 2024-01, 2024-02 and 2024-03 for January and March.
 * Undefined if they are more than `most`, or if one is no ordinary date, such as `infinity`.
 */
export function periodsSpanning(values: readonly string[], period: PeriodName, most: number): string[] | undefined {
  const options = { zone: 'utc', locale: 'en', numberingSystem: 'latn' } as const;
  const starts = values.map((value) => DateTime.fromFormat(value, patterns[period], options));
  const [first, last] = [DateTime.min(...starts), DateTime.max(...starts)];
  if (!first || !last || starts.some(({ isValid }) => !isValid)) return undefined;
  const unit = `${period}s` as const;
  const length = Math.round(last.diff(first, unit).get(unit)) + 1;
  if (length > most) return undefined;
  return Array.from({ length }, (_, index) => first.plus({ [unit]: index }).toFormat(patterns[period]));
}
