// What the picker lists once something is typed, or inside "Total of…".

import type { Found } from '../../web/page/picker/find-fields.js';
import { suits } from '../../web/page/picker/purposes.js';
import { joinKeys } from '../menus.js';
import type { Scope } from '../options.js';
import { type Entry, folded } from '../widgets/listbox.js';
import { calculateEntries, filterEntries, type Listing, menuEntries, typeNote } from './menu-entries.js';

export interface FoundEntries {
  readonly entries: readonly Entry[];
  readonly more: boolean;
}

/** The server searches every path. `scope` is the one that the picker was opened in. */
export async function foundEntries(
  listing: Listing,
  scope: Scope,
  text: string,
  signal: AbortSignal,
): Promise<FoundEntries> {
  const { context, place, offer } = listing;
  const { aggregate } = place;
  const last = text && !aggregate ? jsonKeyEntries(listing, text) : [];
  // A host that gives its own menu wants no other field to be offered.
  if (context.options.getFields && !aggregate) {
    return { entries: [...having(menuEntries(listing), text), ...last], more: false };
  }
  const search = { relation: scope.relation, under: place.path, text, purpose: offer.purpose, aggregate };
  const { found, more } = await context.menus.find(scope.model, search, signal);
  const own = having([...calculateEntries(listing), ...(aggregate ? [] : filterEntries(listing))], text);
  const leading = own.filter(({ label }) => text.length > 2 && folded(label).startsWith(folded(text)));
  const entries = [
    ...numberEntries(listing, text),
    ...leading,
    ...found.filter(({ choice }) => offer.accepts?.(choice) ?? true).map((item) => entryOf(listing, item)),
    ...own.filter((entry) => !leading.includes(entry)),
    ...last,
  ];
  return { entries, more };
}

function entryOf({ context, offer }: Listing, { kind, label, path, choice }: Found): Entry {
  const key = choice.value;
  const detail = path.join(' › ') || undefined;
  if (kind === 'any' || kind === 'count')
    return { label, detail, style: 'action', choose: () => offer.pick({ kind, key }) };
  return { label, detail, note: typeNote(context, choice), choose: () => offer.pick({ kind, key, choice }) };
}

/** Those whose labels have every typed word. */
function having(entries: readonly Entry[], text: string): Entry[] {
  const words = folded(text).split(/\s+/);
  return entries
    .filter(({ label, group = '' }) => words.every((word) => folded(`${label} ${group}`).includes(word)))
    .map((entry) => ({ ...entry, group: undefined, detail: entry.group, style: entry.style && 'action' }));
}

function numberEntries({ context, offer }: Listing, text: string): Entry[] {
  if (!offer.number || !/^-?\d+([.,]\d+)?$/.test(text)) return [];
  const number = text.replace(',', '.');
  return [{ label: context.t('picker.number', { number }), choose: () => offer.number?.(number) }];
}

/** The keys inside JSON are not in the catalog, so whatever is typed may be one. */
function jsonKeyEntries({ context, menu, place, offer }: Listing, typed: string): Entry[] {
  return menu.choices
    .filter(({ keyed }) => keyed)
    .flatMap((holder) => {
      const key = typed.startsWith(`${holder.value}.`) ? typed.slice(holder.value.length + 1) : typed;
      const label = context.t('picker.jsonKey', { key, label: holder.label });
      const value = joinKeys(place.path, holder.value, key);
      const choice = {
        ...holder,
        value,
        label,
        family: 'jsonKey',
        facet: 'values' as const,
        many: holder.many || place.many,
      };
      if (key === '' || !suits(offer.purpose, choice) || offer.accepts?.(choice) === false) return [];
      return { label, choose: () => offer.pick({ kind: 'field', key: value, choice }) };
    });
}
