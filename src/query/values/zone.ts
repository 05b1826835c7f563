import { IANAZone } from 'luxon';

// Keyed in lower case and holding real zones only, so that no input can make it grow without end.
const zones = new Map<string, IANAZone>();
const day = 86_400_000;

function findZone(name: string): IANAZone | undefined {
  const key = name.toLowerCase();
  // Newer runtimes also take "+02:00", which PostgreSQL would read with the opposite sign.
  if (!/^[a-z][\w+/-]{1,63}$/i.test(name)) return undefined;
  if (!zones.has(key) && IANAZone.isValidZone(key)) zones.set(key, IANAZone.create(key));
  return zones.get(key);
}

/** Whether this is the name of an IANA time zone, such as `Europe/Berlin` or `UTC`. */
export function isTimeZone(name: string): boolean {
  return findZone(name) !== undefined;
}

/** What the zone's clocks show at an instant. Both are in milliseconds since 1970. */
export function wallClockAt(instant: number, timeZone: string): number {
  const zone = findZone(timeZone);
  if (!zone) throw new RangeError(`Unknown time zone: ${timeZone}`);
  return zone.name === 'utc' ? instant : instant + Math.round(zone.offset(instant) * 60) * 1000;
}

/** The first instant at which the zone's clocks show this time or, where they skip it, a later one. */
export function firstInstantAt(wallClock: number, timeZone: string): number {
  const candidates = [wallClock - day, wallClock + day].map((near) => wallClock - (wallClockAt(near, timeZone) - near));
  let [early, late] = [Math.min(...candidates), Math.max(...candidates)];
  if (wallClockAt(early, timeZone) === wallClock) return early;
  while (late - early > 1) {
    const middle = Math.floor((early + late) / 2);
    if (wallClockAt(middle, timeZone) >= wallClock) late = middle;
    else early = middle;
  }
  return late;
}
