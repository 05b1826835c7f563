import type { FieldMenu } from '../../web/api/menu-schemas.js';
import type { Context } from '../context.js';
import { joinKeys } from '../menus.js';
import type { FieldChoice } from '../options.js';
import { type Entry, folded } from './listbox.js';

/** Keys are relative to the scope that the picker was opened in. */
export type Picked =
  | { readonly kind: 'field'; readonly key: string; readonly choice: FieldChoice }
  | { readonly kind: 'any' | 'count' | 'filter'; readonly key: string };

export interface Offer {
  /** Whether to offer related lists and named filters too. */
  readonly conditions?: boolean;
  accepts?(choice: FieldChoice): boolean;
  pick(picked: Picked): void;
}

/** Where the picker stands: `relation` from the model, `path` from the scope that it was opened in. */
export interface Place {
  readonly relation: string;
  readonly path: string;
  enter(key: string, label: string): void;
}

export interface FindableEntry extends Entry {
  readonly words: string;
  /** Whoever types "genre" more likely means its name than its key, or whether there is one. */
  readonly unlikely?: boolean;
}

/** The model's own fields, then each relation with what can be asked about it. */
export function entriesOf({ t, state }: Context, menu: FieldMenu, place: Place, offer: Offer): FindableEntry[] {
  const sections = new Map<string, { label: string; many: boolean; rows: string; choices: FieldChoice[] }>();
  sections.set('', { label: '', many: false, rows: '', choices: [] });
  for (const choice of menu.choices) {
    const { relation = '', group = '', many } = choice;
    const section = sections.get(relation) ?? { label: group, many, rows: group.toLowerCase(), choices: [] };
    sections.set(relation, section);
    // "Has any" says more about a related list than "exists" does.
    if (choice.family !== 'relation' || (offer.conditions && !many)) section.choices.push(choice);
  }
  for (const { key, label, many, plural } of menu.relations) {
    sections.set(key, { label, many, rows: plural, choices: sections.get(key)?.choices ?? [] });
  }

  const entries = [...sections].flatMap(([relation, { label: group, many, rows, choices }]) => {
    const step = relation.slice(place.relation ? place.relation.length + 1 : 0);
    const entry = (label: string, choose: () => void, more: Partial<FindableEntry> = {}): FindableEntry => ({
      label,
      group: group || undefined,
      choose,
      ...more,
      words: folded(`${label} ${group} ${more.words ?? ''}`),
    });
    const fields = choices
      .filter((choice) => offer.accepts?.(choice) ?? true)
      .sort((a, b) => Number(a.family === 'relation') - Number(b.family === 'relation'))
      .map((choice) =>
        entry(choice.label, () => offer.pick({ kind: 'field', key: joinKeys(place.path, choice.value), choice }), {
          words: choice.value,
          unlikely: choice.family === 'relation' || (choice.label.endsWith(' ID') && choice.family === 'number'),
          note: choice.family === 'relation' ? t('picker.exists') : undefined,
        }),
      );
    const lists = (many && offer.conditions ? (['any', 'count'] as const) : []).map((kind) =>
      entry(t(`picker.${kind}`, { rows }), () => offer.pick({ kind, key: joinKeys(place.path, step) }), {
        leads: true,
        words: kind === 'count' ? t('picker.countWords') : '',
      }),
    );
    // A configured model lists all its fields at once.
    const further = relation && state.open && (fields.length > 0 || offer.conditions);
    const into = entry(t('picker.into', { label: group }), () => place.enter(step, group), { leads: true, note: '›' });
    return [...lists, ...fields, ...(further ? [into] : [])];
  });
  const filters = (offer.conditions ? menu.filters : []).map(({ value, label }) => ({
    label,
    group: t('picker.filters'),
    words: folded(label),
    choose: () => offer.pick({ kind: 'filter', key: value }),
  }));
  return [...entries, ...filters];
}

/** Every typed word must occur. An entry whose label starts with what was typed comes first, then the shorter. */
export function matching(entries: readonly FindableEntry[], typed: string): Entry[] {
  const text = folded(typed);
  const words = text.split(/\s+/);
  const rankOf = ({ label, leads, unlikely }: FindableEntry): number => {
    const name = folded(label);
    if (name.startsWith(text)) return unlikely && !name.endsWith(` ${words.at(-1)}`) ? 1 : 0;
    return leads ? 3 : name.includes(text) ? 2 : 4;
  };
  return entries
    .filter((entry) => words.every((word) => entry.words.includes(word)))
    .map((entry) => ({
      ...entry,
      group: undefined,
      note: entry.note ?? (entry.leads ? undefined : entry.group),
      rank: rankOf(entry),
    }))
    .sort((a, b) => a.rank - b.rank || a.label.length - b.label.length);
}

/** The keys inside JSON are not in the catalog, so whatever is typed may be one. */
export function jsonKeyEntries({ t }: Context, menu: FieldMenu, place: Place, offer: Offer, typed: string): Entry[] {
  return menu.choices
    .filter(({ type, family }) => type === 'json' && family !== 'jsonKey')
    .flatMap((holder) => {
      const key = typed.startsWith(`${holder.value}.`) ? typed.slice(holder.value.length + 1) : typed;
      const label = t('picker.jsonKey', { key, label: holder.label });
      const choice = { ...holder, label, family: 'jsonKey', facet: 'values' as const };
      if (key === '' || offer.accepts?.(choice) === false) return [];
      return {
        label,
        choose: () => offer.pick({ kind: 'field', key: joinKeys(place.path, holder.value, key), choice }),
      };
    });
}
