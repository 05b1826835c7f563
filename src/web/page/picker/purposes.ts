// What the picker offers for each use. The browser shares this file, so it imports nothing but types.

import type { FieldChoice } from '../../api/menu-schemas.js';

/** What a field is picked for. An `operand` is one value of a row, to calculate or compare with. */
export const purposes = ['condition', 'column', 'sort', 'facet', 'group', 'measure', 'operand'] as const;
export type Purpose = (typeof purposes)[number];

/** The picker's entries "Total of…", "Average…" and so on: the function of each, and the fields that it takes. */
export const aggregateOffers = {
  sum: { name: 'sum', takes: 'quantity' },
  avg: { name: 'avg', takes: 'quantity' },
  first: { name: 'min', takes: 'date' },
  latest: { name: 'max', takes: 'date' },
  lowest: { name: 'min', takes: 'quantity' },
  highest: { name: 'max', takes: 'quantity' },
  median: { name: 'median', takes: 'quantity' },
  distinct: { name: 'count_distinct', takes: 'any' },
} as const;
export type AggregateOffer = keyof typeof aggregateOffers;
export const aggregateOfferNames = Object.keys(aggregateOffers) as AggregateOffer[];

/** Whether a plain field serves the purpose. A measure is always a formula. */
export function suits(purpose: Purpose, { family, type, many, facet }: FieldChoice): boolean {
  const isValue = family !== 'relation' && type !== 'tsvector';
  switch (purpose) {
    case 'condition':
      // "Has any" says more about a related list than "exists" does.
      return family !== 'relation' || !many;
    case 'column':
      return isValue;
    case 'sort':
    case 'operand':
      return isValue && !many;
    case 'facet':
      return facet !== null;
    case 'group':
      return isValue && type !== 'binary';
    case 'measure':
      return false;
  }
}

/** The label of a foreign key whose values are chosen and shown by name: "Make" for "Make ID". */
export function shownLabel({ label, records }: Pick<FieldChoice, 'label' | 'records'>): string {
  return records ? label.replace(/(?<=.) ID$/, '') : label;
}
