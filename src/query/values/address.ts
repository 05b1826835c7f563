import ipaddr from 'ipaddr.js';
import { type Reading, tidy, understood, unreadable } from './reading.js';

/** One address, or with `subnet` all from `first` to `last`. */
export interface Addresses {
  readonly first: string;
  readonly last: string;
  /** As a database writes it: `10.20.0.0/16`. */
  readonly subnet?: string;
}

/** Reads an IPv4 or IPv6 address in any spelling, with or without the length of its network's prefix. */
export function readAddress(term: string): Reading<Addresses> {
  const [, written = '', prefix] = /^\[?([\da-f.:]+)\]?(?:\/(\d{1,3}))?$/.exec(tidy(term)) ?? [];
  // People pad with zeros to line addresses up, and never mean octal.
  const text = written.includes(':') ? written : written.replaceAll(/\b0+(?=\d)/g, '');
  if (!ipaddr.IPv4.isValidFourPartDecimal(text) && !ipaddr.IPv6.isValid(text)) {
    return unreadable(term, 'value.notAnAddress');
  }
  const address = ipaddr.parse(text);
  const [family, bits] = address.kind() === 'ipv4' ? [ipaddr.IPv4, 32] : [ipaddr.IPv6, 128];
  if (Number(prefix ?? bits) > bits) return unreadable(term, 'value.notAnAddress');
  if (Number(prefix ?? bits) === bits) return understood({ first: address.toString(), last: address.toString() });
  const subnet = `${address}/${Number(prefix)}`;
  const [first, last] = [family.networkAddressFromCIDR(subnet), family.broadcastAddressFromCIDR(subnet)];
  return understood({ first: first.toString(), last: last.toString(), subnet });
}

/** A hardware address with colons, as it is shown, whether typed with dashes, dots or nothing. Other text stays. */
export function asHardwareAddress(term: string): string {
  return isHardwareAddress(term) ? hexDigitsOf(term).replaceAll(/..(?!$)/g, '$&:') : term;
}

export function isHardwareAddress(term: string): boolean {
  return /^[\da-f]{12}([\da-f]{4})?$/.test(hexDigitsOf(term));
}

function hexDigitsOf(term: string): string {
  return tidy(term).replaceAll(/[-:. ]/g, '');
}
