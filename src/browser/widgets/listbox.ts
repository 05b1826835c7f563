import $ from 'jquery';
import { element, uniqueId } from '../elements.js';

export interface Entry {
  readonly label: string;
  /** A word at the end of the line, such as a field's type. */
  readonly note?: string;
  /** A second line, such as the path to a field. */
  readonly detail?: string;
  /** The heading that it stands under. Entries of one group follow each other. */
  readonly group?: string;
  /** An `action` leads on to a further choice. So does a `pill`, of which several share a line. */
  readonly style?: 'action' | 'pill';
  choose(): void;
}

export interface Listbox {
  readonly element: JQuery;
  /** `active` is the entry that Enter would choose. */
  show(entries: readonly Entry[], active?: number): void;
}

/** Makes `input` a combobox. The focus stays in it while the arrow keys move through the list. */
export function listboxFor(input: JQuery, label: string): Listbox {
  const id = uniqueId();
  const list = element('div', { id, class: 'appsearch-options', role: 'listbox', 'aria-label': label, hidden: '' });
  let entries: readonly Entry[] = [];
  let active = -1;
  input.attr({ role: 'combobox', 'aria-autocomplete': 'list', 'aria-controls': id, 'aria-expanded': 'false' });

  const activate = (index: number): HTMLElement | undefined => {
    active = index;
    list.find('[aria-selected="true"]').attr('aria-selected', 'false');
    const option = list.find(`#${id}-${index}`).attr('aria-selected', 'true');
    input.attr('aria-activedescendant', option.attr('id') ?? null);
    return option[0];
  };
  input.on('keydown', (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key as string];
    if (event.originalEvent?.isComposing || entries.length === 0) return;
    if (step) {
      const next = active < 0 && step < 0 ? -1 : active + step;
      activate((next + entries.length) % entries.length)?.scrollIntoView({ block: 'nearest' });
    } else if (event.key === 'Enter' && active >= 0) {
      event.stopImmediatePropagation();
      entries[active]?.choose();
    } else return;
    event.preventDefault();
  });
  const indexOf = (option: HTMLElement): number => Number($(option).attr('data-index'));
  list.on('mousedown', (event) => event.preventDefault());
  list.on('mousemove', '[role="option"]', ({ currentTarget }) => activate(indexOf(currentTarget)));
  list.on('click', '[role="option"]', ({ currentTarget }) => entries[indexOf(currentTarget)]?.choose());

  return {
    element: list,
    show(shown, first = -1) {
      entries = shown;
      list
        .empty()
        .prop('hidden', shown.length === 0)
        .scrollTop(0);
      let holder = list;
      for (const [index, entry] of shown.entries()) {
        const { group } = entry;
        if (group !== shown[index - 1]?.group) holder = group ? groupNamed(group).appendTo(list) : list;
        holder.append(optionOf(entry, `${id}-${index}`).attr('data-index', index));
      }
      input.attr('aria-expanded', String(shown.length > 0));
      activate(first);
    },
  };
}

function optionOf({ label, note, detail, style }: Entry, id: string): JQuery {
  const remarks = { detail, note };
  // They describe the option, and are no part of its name.
  const smalls = Object.entries(remarks).flatMap(([kind, text]) =>
    text ? element('small', { id: `${id}-${kind}`, 'data-kind': kind, 'aria-hidden': 'true' }, text) : [],
  );
  const attributes = {
    id,
    class: 'appsearch-item',
    role: 'option',
    'data-style': style,
    'aria-selected': 'false',
    'aria-describedby': smalls.map((small) => small.attr('id')).join(' ') || undefined,
  };
  return element('div', attributes, element('span', {}, label), ...smalls);
}

function groupNamed(name: string): JQuery {
  const heading = element('div', { class: 'appsearch-heading', 'aria-hidden': 'true' }, name);
  return element('div', { role: 'group', 'aria-label': name }, heading);
}

/** Text as it is compared while filtering a list. */
export function folded(text: string): string {
  return text.normalize('NFD').replaceAll(/\p{M}/gu, '').toLowerCase();
}
