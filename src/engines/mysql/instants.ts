import { IANAZone } from 'luxon';
import type { Sign } from '../../sql/dialect.js';
import { allOf, join, type Sql, sql, verbatim } from '../../sql/fragment.js';
import { numeral } from './quoting.js';
import { afterEpoch } from './values.js';

// A TIMESTAMP is stored in UTC, but read and compared in the session's zone, where an hour of each year occurs twice.
// That zone belongs to the host, whose hooks may call NOW(). So instants are compared as seconds since 1970.

/** More than any clock is put back by. */
const slack = 3 * 3600;
const week = 7 * 86_400;
/** Every server's FROM_UNIXTIME reaches this far. */
const lastSecond = 2 ** 31 - 1;

/** `YYYY-MM-DD HH:MM:SS.ffffff` in UTC as seconds since 1970. Whatever is earlier counts as the start of 1970. */
export function secondsOf(moment: string): string {
  const [whole = '', fraction] = moment.split('.');
  const seconds = Date.parse(`${whole.replace(' ', 'T')}Z`) / 1000;
  return seconds >= 0 ? `${seconds}${fraction ? `.${fraction}` : ''}` : '0';
}

/** The exact comparison, beside a slightly wider one on the bare column, which its index serves. */
export function compareInstant(column: Sql, sign: Sign, seconds: string): Sql {
  const near = (wider: '>=' | '<=', shift: number): Sql[] => {
    const limit = Math.trunc(Number(seconds)) + shift;
    return limit > 0 && limit < lastSecond ? [sql`${column} ${verbatim(wider)} FROM_UNIXTIME(${verbatim(limit)})`] : [];
  };
  return allOf([
    ...(sign.startsWith('<') ? [] : near('>=', -slack)),
    ...(sign.startsWith('>') ? [] : near('<=', slack)),
    sql`UNIX_TIMESTAMP(${column}) ${verbatim(sign)} ${numeral(seconds)}`,
  ]);
}

/** What the clocks of a zone showed. CONVERT_TZ would need tables of zones, which most servers have not loaded. */
export function localTimeOf(column: Sql, timeZone: string): Sql {
  const seconds = sql`UNIX_TIMESTAMP(${column})`;
  const { changes, offsets } = historyOf(timeZone);
  const offset =
    changes.length === 0
      ? verbatim(offsets[0] ?? 0)
      : sql`CAST(ELT(1 + INTERVAL(${seconds}, ${join(changes.map(verbatim))}), ${join(offsets.map(verbatim))}) AS SIGNED)`;
  return afterEpoch(sql`${seconds} + ${offset}`);
}

interface History {
  /** The seconds at which the offset changes. */
  readonly changes: readonly number[];
  /** In seconds: one before the first change, and one after each. */
  readonly offsets: readonly number[];
}

const histories = new Map<string, History>();

function historyOf(timeZone: string): History {
  const key = timeZone.toLowerCase();
  const history = histories.get(key) ?? traceHistory(IANAZone.create(timeZone));
  histories.set(key, history);
  return history;
}

function traceHistory(zone: IANAZone): History {
  const offsetAt = (second: number): number => Math.round(zone.offset(second * 1000) * 60);
  const changes: number[] = [];
  const offsets = [offsetAt(0)];
  for (let end = week; end < lastSecond + week; end += week) {
    if (offsetAt(end) === offsets.at(-1)) continue;
    let [before, after] = [end - week, end];
    while (after - before > 1) {
      const middle = Math.floor((before + after) / 2);
      if (offsetAt(middle) === offsets.at(-1)) before = middle;
      else after = middle;
    }
    changes.push(after);
    offsets.push(offsetAt(end));
  }
  return { changes, offsets };
}
