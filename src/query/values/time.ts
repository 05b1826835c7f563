import { type Reading, tidy, understood, unreadable } from './reading.js';

export interface Clock {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  /** The digits after the second's decimal point, as many as were written and at most six. */
  readonly fraction: string;
  /** The smallest part that was written. The parts below it are zero. */
  readonly precision: 'hour' | 'minute' | 'second' | 'fraction';
}

const shape = /^(\d{1,2})(?:[:.h](\d{2})(?::(\d{2})(?:[.,](\d+))?)?)?(?: ?([ap])\.?m\.?|h)?$/;
const named = new Map([
  ['noon', '12:00'],
  ['midnight', '0:00'],
]);
const microsecondsIn = { hour: 3_600_000_000, minute: 60_000_000, second: 1_000_000 };

/** Reads a time of day as the half-open period that it covers: `14:05` is that minute and `2pm` that hour. */
export function readTime(term: string): Reading<{ start: string; end: string }> {
  const clock = parseClock(tidy(term));
  if (!clock) return unreadable(term, 'value.notATime');
  const start = sinceMidnight(clock);
  return understood({ start: formatTime(start), end: formatTime(start + clockLength(clock)) });
}

/** Takes text that has been through `tidy`. */
export function parseClock(text: string): Clock | undefined {
  const [, hours, minutes, seconds, fraction = '', half] = shape.exec(named.get(text) ?? text) ?? [];
  if (hours === undefined) return undefined;
  const [written, minute, second] = [Number(hours), Number(minutes ?? 0), Number(seconds ?? 0)];
  if (written > (half ? 12 : 23) || minute > 59 || second > 59) return undefined;
  const hour = half ? (written % 12) + (half === 'p' ? 12 : 0) : written;
  const precision = fraction ? 'fraction' : seconds ? 'second' : minutes ? 'minute' : 'hour';
  return { hour, minute, second, fraction: fraction.slice(0, 6), precision };
}

/** In microseconds. */
export function sinceMidnight({ hour, minute, second, fraction }: Omit<Clock, 'precision'>): number {
  return ((hour * 60 + minute) * 60 + second) * microsecondsIn.second + Number(fraction.padEnd(6, '0'));
}

/** In microseconds. */
export function clockLength({ precision, fraction }: Pick<Clock, 'precision' | 'fraction'>): number {
  return precision === 'fraction' ? 10 ** (6 - fraction.length) : microsecondsIn[precision];
}

function formatTime(microseconds: number): string {
  const seconds = Math.floor(microseconds / microsecondsIn.second);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  const fraction = microseconds % microsecondsIn.second;
  const whole = parts.map((part) => String(part).padStart(2, '0')).join(':');
  return fraction === 0 ? whole : `${whole}.${String(fraction).padStart(6, '0')}`;
}
