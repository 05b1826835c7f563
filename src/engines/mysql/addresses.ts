import type { Operand, Sign } from '../../sql/dialect.js';
import { type Sql, sql, verbatim } from '../../sql/fragment.js';
import { literal } from './quoting.js';

/** Compares one of MariaDB's INET4 and INET6 columns with an address of either family. */
export function compareAddress({ value, type }: Operand, sign: Sign, address: string): Sql {
  const isVersion6 = address.includes(':');
  // INET6 holds an IPv4 address as one that is mapped into IPv6.
  if (type.native === 'inet6')
    return sql`${value} ${verbatim(sign)} ${literal(isVersion6 ? address : `::ffff:${address}`)}`;
  if (!isVersion6) return sql`${value} ${verbatim(sign)} ${literal(address)}`;
  // Every IPv4 address comes before every IPv6 address.
  return sign.startsWith('<') ? sql`${value} IS NOT NULL` : sql`FALSE`;
}
