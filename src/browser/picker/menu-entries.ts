// What the picker lists before anything is typed.

import type { FieldMenu } from '../../web/api/menu-schemas.js';
import { type AggregateOffer, aggregateOffers, shownLabel, suits } from '../../web/page/picker/purposes.js';
import type { Context } from '../context.js';
import { joinKeys } from '../menus.js';
import type { FieldChoice } from '../options.js';
import type { Entry } from '../widgets/listbox.js';
import type { Offer, Place } from './offer.js';

/** A picker as it stands. */
export interface Listing {
  readonly context: Context;
  readonly menu: FieldMenu;
  readonly place: Place;
  readonly offer: Offer;
}

/** A relation, or the model itself, with the fields that the menu has behind it. */
interface Section {
  /** From the model. Empty for the own fields. */
  readonly relation: string;
  readonly label: string;
  readonly many: boolean;
  readonly rows: string;
  readonly choices: FieldChoice[];
}

const usualAggregates: readonly AggregateOffer[] = ['sum', 'avg', 'first', 'latest', 'lowest', 'highest'];

/** The own fields, then each relation with what can be asked about it, then the named filters. */
export function menuEntries(listing: Listing): Entry[] {
  const [own, ...related] = sectionsOf(listing.menu) as [Section, ...Section[]];
  return [
    ...fieldEntries(listing, own),
    ...ownAggregates(listing, own),
    ...calculateEntries(listing),
    ...related.flatMap((section) => relatedEntries(listing, section)),
    ...filterEntries(listing),
  ];
}

function sectionsOf(menu: FieldMenu): Section[] {
  const sections = new Map<string, Section>([['', { relation: '', label: '', many: false, rows: '', choices: [] }]]);
  for (const choice of menu.choices) {
    const { relation = '', group = '', many } = choice;
    const section = sections.get(relation) ?? { relation, label: group, many, rows: group.toLowerCase(), choices: [] };
    sections.set(relation, section);
    section.choices.push(choice);
  }
  for (const { key, label, many, plural } of menu.relations) {
    sections.set(key, { relation: key, label, many, rows: plural, choices: sections.get(key)?.choices ?? [] });
  }
  return [...sections.values()];
}

/** What kind of values a field has, in a word. */
export function typeNote({ t }: Context, { family, records }: FieldChoice): string | undefined {
  if (family === 'relation') return t('picker.exists');
  const types = ['text', 'number', 'date', 'time', 'choice', 'boolean', 'uuid', 'array'] as const;
  const type = records ? 'record' : types.find((name) => name === family);
  return type && t(`type.${type}`);
}

function fieldEntries({ context, menu, place, offer }: Listing, { choices }: Section): Entry[] {
  // The foreign key says all that a relation's own key would: which record it is, and whether there is one.
  const held = menu.relations.filter(({ from }) => menu.choices.some(({ value }) => value === from?.join()));
  const repeatsKey = ({ family, records, relation }: FieldChoice): boolean =>
    context.state.open && (family === 'relation' || Boolean(records)) && held.some(({ key }) => key === relation);
  return choices
    .map((choice) => ({ ...choice, value: joinKeys(place.path, choice.value), many: choice.many || place.many }))
    .filter((choice) => suits(offer.purpose, choice) && (offer.accepts?.(choice) ?? true) && !repeatsKey(choice))
    .sort((a, b) => Number(a.family === 'relation') - Number(b.family === 'relation'))
    .map((choice) => ({
      label: shownLabel(choice),
      note: typeNote(context, choice),
      choose: () => offer.pick({ kind: 'field', key: choice.value, choice }),
    }));
}

function relatedEntries(listing: Listing, section: Section): Entry[] {
  const { context, place, offer } = listing;
  const { t, state } = context;
  const { label, many, rows } = section;
  const key = section.relation.slice(place.relation ? place.relation.length + 1 : 0);
  const path = joinKeys(place.path, key);
  const any = { label: t('picker.any', { rows }), choose: () => offer.pick({ kind: 'any', key: path }) };
  const count = { label: t('picker.count', { rows }), choose: () => place.count(path) };
  const aboutList = [
    ...(many && offer.purpose === 'condition' ? [any] : []),
    ...(many || offer.purpose === 'measure' ? [count, ...aggregateEntries(listing, section, key)] : []),
  ];
  const into = { label: t('picker.into', { label }), note: '›', choose: () => place.enter({ key, label, many }) };
  return [
    ...aboutList.map((entry): Entry => ({ ...entry, style: 'pill' })),
    ...fieldEntries(listing, section),
    // A configured model lists all its fields at once.
    ...(state.open ? [{ ...into, style: 'action' } as const] : []),
  ].map((entry) => ({ ...entry, group: label }));
}

/** A measure adds up the records of a group. An operand may be the average of all records. */
function ownAggregates(listing: Listing, own: Section): Entry[] {
  const { context, place, offer } = listing;
  if (place.path !== '') return [];
  const count = { label: context.t('picker.records'), choose: () => place.count('') };
  if (offer.purpose === 'measure') return [count, ...aggregateEntries(listing, own, '', ['median', 'distinct'])];
  const entries = offer.purpose === 'operand' ? aggregateEntries(listing, own, '') : [];
  return entries.map((entry) => ({ ...entry, style: 'pill', group: context.t('picker.allRecords') }));
}

/** "Total of…", "Average…" and so on, as far as there are fields for them. */
function aggregateEntries(
  { context, menu, place, offer }: Listing,
  { relation, label: rows, many }: Section,
  key: string,
  further: readonly AggregateOffer[] = [],
): Entry[] {
  const behind = menu.choices.filter((choice) => `${choice.relation}.`.startsWith(`${relation}.`));
  const has = (family: string): boolean =>
    // An open model has further fields beyond its menu.
    (context.state.open && relation !== '') ||
    behind.some((choice) => choice.family === family && choice.facet === 'histogram');
  const isOffered = (aggregate: AggregateOffer): boolean => {
    const { takes } = aggregateOffers[aggregate];
    return takes === 'any' || has(takes === 'date' ? 'date' : 'number');
  };
  const aggregates = [...usualAggregates, ...further].filter(isOffered);
  return (context.options.getFields && offer.purpose !== 'measure' ? [] : aggregates).map((aggregate) => {
    const label = context.t(`picker.${aggregate}`);
    const step = { key, label: [rows, label].filter(Boolean).join(' › '), many, aggregate };
    return { label, choose: () => place.enter(step) };
  });
}

/** Inside "Total of…" and its like, the calculation is what is added up. */
export function calculateEntries({ context, place, offer }: Listing): Entry[] {
  const { aggregate, path } = place;
  const takes = aggregate && aggregateOffers[aggregate];
  if (!offer.calculate || context.options.getFields || (takes ? takes.takes !== 'quantity' : path !== '')) return [];
  const choose = (): void => offer.calculate?.(takes && { name: takes.name, relation: path });
  return [{ label: context.t('picker.calculate'), style: 'action', choose }];
}

export function filterEntries({ context, menu, offer }: Listing): Entry[] {
  return (offer.purpose === 'condition' ? menu.filters : []).map(({ value, label }) => ({
    label,
    group: context.t('picker.filters'),
    choose: () => offer.pick({ kind: 'filter', key: value }),
  }));
}
