import { inLocaleUnits } from './locale-units.js';
import { type Reading, type Spelling, tidy, understood, unreadable } from './reading.js';

/** Months, days and clock time are kept apart, because a month or a day has no fixed length. */
type Measure = 'months' | 'days' | 'microseconds';
type Totals = Record<Measure, bigint>;

const second = 1_000_000n;
const minute = 60n * second;
const hour = 60n * minute;
// Totals are held in billionths, so that "1.5 hours" needs no float.
const scaleDigits = 9;
const scale = 10n ** BigInt(scaleDigits);
const largest: Totals = { months: 2n ** 31n - 1n, days: 2n ** 31n - 1n, microseconds: (2n ** 31n - 1n) * hour };

const units: readonly (readonly [RegExp, Measure, bigint])[] = [
  [/^(y|yrs?|years?)$/, 'months', 12n],
  [/^(mos?|mons?|months?)$/, 'months', 1n],
  [/^(w|wks?|weeks?)$/, 'days', 7n],
  [/^(d|days?)$/, 'days', 1n],
  [/^(h|hrs?|hours?)$/, 'microseconds', hour],
  [/^(m|mins?|minutes?)$/, 'microseconds', minute],
  [/^(s|secs?|seconds?)$/, 'microseconds', second],
  [/^(ms|msecs?|milliseconds?)$/, 'microseconds', 1000n],
  [/^(us|µs|usecs?|microseconds?)$/, 'microseconds', 1n],
];

// "1,000 days" is left unread: its comma could be either kind.
const amount = String.raw`[+-]?(?:\d+(?:\.\d+|,\d{1,2})?|\.\d+)`;
const isoParts = (letters: string): string => [...letters].map((letter) => `(?:(${amount})${letter})?`).join('');
const iso = new RegExp(`^([+-]?)p${isoParts('ymwd')}(?:t${isoParts('hms')})?$`);
const isoUnits = ['y', 'mo', 'w', 'd', 'h', 'm', 's'];
const clock = String.raw`([+-]?)(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?`;
const piece = new RegExp(`(?:${clock}(?![\\d:])|(${amount}) ?([a-zµ]+))(?:,? (?:and )?)?`, 'gy');

type Quantity = readonly [amount: string, unit: string];

/** Reads a length of time (`2 hours 30 min`, `1:30:00`, `P3D`) into ISO 8601, with a sign on each negative part. */
export function readInterval(term: string, { locale }: Spelling = {}): Reading<string> {
  const typed = tidy(term);
  const text = (locale && inLocaleUnits(typed, locale)) || typed;
  const quantities = text === '0' ? [['0', 's'] as const] : (isoQuantities(text) ?? writtenQuantities(text));
  const totals = quantities.length > 0 ? add(quantities) : undefined;
  if (!totals) return unreadable(term, 'value.notAnInterval');
  const tooLong = (measure: Measure): boolean => magnitude(totals[measure]) > largest[measure];
  if (tooLong('months') || tooLong('days') || tooLong('microseconds')) return unreadable(term, 'value.intervalTooLong');
  return understood(toIso(totals));
}

function isoQuantities(text: string): Quantity[] | undefined {
  const [whole, sign, ...amounts] = iso.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const signed = (value: string): string => {
    if (sign !== '-') return value;
    return value.startsWith('-') ? value.slice(1) : `-${value.replace('+', '')}`;
  };
  return isoUnits.flatMap((unit, index) => (amounts[index] ? [[signed(amounts[index]), unit] as const] : []));
}

function writtenQuantities(text: string): Quantity[] {
  const pieces = [...text.matchAll(piece)];
  if (pieces.map(([whole]) => whole).join('') !== text) return [];
  return pieces.flatMap(([, sign, hours, minutes, seconds = '0', value = '', unit = '']): Quantity[] =>
    hours === undefined
      ? [[value, unit]]
      : [
          [`${sign}${hours}`, 'h'],
          [`${sign}${minutes}`, 'm'],
          [`${sign}${seconds}`, 's'],
        ],
  );
}

function add(quantities: readonly Quantity[]): Totals | undefined {
  const scaled: Totals = { months: 0n, days: 0n, microseconds: 0n };
  for (const [value, name] of quantities) {
    const unit = units.find(([names]) => names.test(name));
    if (!unit) return undefined;
    const [whole, fraction = ''] = value.split(/[.,]/);
    scaled[unit[1]] += BigInt(whole + fraction.padEnd(scaleDigits, '0').slice(0, scaleDigits)) * unit[2];
  }
  // Fractions spill downwards at 30 days a month and 24 hours a day, the rates at which intervals are compared.
  const days = scaled.days + (scaled.months % scale) * 30n;
  const microseconds = scaled.microseconds + (days % scale) * 24n * hour;
  return { months: scaled.months / scale, days: days / scale, microseconds: microseconds / scale };
}

function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

function toIso({ months, days, microseconds }: Totals): string {
  const part = (value: bigint, letter: string): string => (value === 0n ? '' : `${value}${letter}`);
  const rest = magnitude(microseconds % minute);
  const fraction = `.${String(rest % second).padStart(6, '0')}`.replace(/\.?0*$/, '');
  const seconds = rest === 0n ? '' : `${microseconds < 0n ? '-' : ''}${rest / second}${fraction}S`;
  const date = part(months / 12n, 'Y') + part(months % 12n, 'M') + part(days, 'D');
  const time = part(microseconds / hour, 'H') + part((microseconds % hour) / minute, 'M') + seconds;
  return time || !date ? `P${date}T${time || '0S'}` : `P${date}`;
}
