import type { PeriodName } from '../../schema/formula.js';

/** The period that starts on a day, as a term spells it: `2024`, `2024-Q1`, `2024-03`. A week is its first day. */
export function periodText(firstDay: string, period?: PeriodName): string {
  const [, year, month] = /^(\d{4,})-(\d\d)-\d\d$/.exec(firstDay) ?? [];
  if (year === undefined) return firstDay;
  if (period === 'quarter') return `${year}-Q${Math.ceil(Number(month) / 3)}`;
  return period === 'year' ? year : period === 'month' ? `${year}-${month}` : firstDay;
}
