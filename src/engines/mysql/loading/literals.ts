import type { ColumnType } from '../../../schema/column-type.js';
import type { Datum, Scratch } from '../../loading.js';
import { literal } from '../quoting.js';
import { isSpatial } from '../types.js';

const truths: Readonly<Record<string, string>> = { true: '1', false: '0' };

/** Rows as the list that follows VALUES. */
export function valueRows({ columns }: Scratch, rows: readonly (readonly Datum[])[]): string {
  const types = columns.map(({ like }) => (typeof like === 'object' ? like.type : undefined));
  return rows.map((row) => `(${row.map((datum, index) => constant(datum, types[index])).join(',')})`).join(',');
}

function constant(datum: Datum, type: ColumnType | undefined): string {
  if (datum === null) return 'NULL';
  if (typeof datum !== 'string') return literal(datum.join(',')).text;
  switch (type?.kind) {
    case 'boolean':
    case 'integer':
      // A BIT would take quoted digits for bytes.
      return truths[datum] ?? (/^-?\d+$/.test(datum) ? datum : literal(datum).text);
    case 'binary':
      return `X'${Buffer.from(datum.slice(2), 'hex').toString('hex')}'`;
    case 'instant':
      return literal(inUtc(datum)).text;
    default:
      return type && isSpatial(type) ? geometry(datum) : literal(datum).text;
  }
}

/** MariaDB reads no offsets. A day that does not exist is left for it to refuse. */
function inUtc(instant: string): string {
  const [, wallClock = '', fraction = '', sign, distance = ''] = /^(.{19})(\.\d+)?([+-])([\d:]+)$/.exec(instant) ?? [];
  const time = new Date(`${wallClock}Z`);
  if (time.getUTCDate() !== Number(wallClock.slice(8, 10))) return instant.replace(/Z$/, '');
  const [hours = 0, minutes = 0, seconds = 0] = distance.split(':').map(Number);
  const offset = ((hours * 60 + minutes) * 60 + seconds) * (sign === '-' ? -1000 : 1000);
  return new Date(time.getTime() - offset).toISOString().slice(0, 19) + fraction;
}

/** Reads well-known text, with the `SRID=4326;` that GeoDjango puts before it. */
function geometry(text: string): string {
  const [, system = '0', shape = ''] = /^(?:SRID=(\d+);)?(.*)$/s.exec(text) ?? [];
  // Bad text gives NULL and no error. The letter in its place is refused.
  return `COALESCE(CONCAT(ST_GeomFromText(${literal(shape).text}, ${system})), 'x')`;
}
