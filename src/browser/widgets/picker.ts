import type { FieldMenu } from '../../web/api/menu-schemas.js';
import type { Context } from '../context.js';
import { element, focus } from '../elements.js';
import { joinKeys } from '../menus.js';
import type { Scope } from '../options.js';
import { type Entry, listboxFor } from './listbox.js';
import { entriesOf, type FindableEntry, jsonKeyEntries, matching, type Offer, type Place } from './picker-entries.js';

/** Drawing thousands of entries would make each keystroke slow, and nobody reads that far. */
const mostShown = 150;
const margin = 8;

/** Opens the list of fields under `anchor`. It filters as one types, and can go into a relation and back. */
export function openPicker(context: Context, anchor: JQuery, scope: Scope, given: Offer): void {
  const { t, menus } = context;
  const input = element('input', {
    placeholder: t('picker.filter'),
    'aria-label': t('picker.filter'),
    autocapitalize: 'none',
  });
  const listbox = listboxFor(input, t('builder.field'));
  const note = element('p', { class: 'appsearch-note', role: 'status' });
  const picker = element('div', { class: 'appsearch-popover appsearch-picker' }, input, listbox.element, note);
  const trail: { key: string; label: string }[] = [];
  let shown: { menu: FieldMenu; place: Place; entries: FindableEntry[] } | undefined;

  const close = (): void => {
    anchor.attr('aria-expanded', 'false');
    picker.remove();
  };
  const offer: Offer = {
    ...given,
    pick(picked) {
      focus(anchor);
      close();
      given.pick(picked);
    },
  };
  const filter = (): void => {
    if (!shown) return;
    const typed = String(input.val()).trim();
    const label = trail.at(-2)?.label ?? t('picker.start');
    const back: Entry[] =
      trail.length > 0 && !typed ? [{ label: t('picker.back', { label }), leads: true, choose: leave }] : [];
    const found = typed
      ? [...matching(shown.entries, typed), ...jsonKeyEntries(context, shown.menu, shown.place, offer, typed)]
      : shown.entries;
    listbox.show([...back, ...found.slice(0, mostShown)], back.length);
    const more = found.length - mostShown;
    note.text(found.length === 0 ? t('picker.empty') : more > 0 ? t('picker.more', { count: more }) : '');
  };
  const load = async (): Promise<void> => {
    const path = joinKeys(...trail.map(({ key }) => key));
    const place: Place = { path, relation: joinKeys(scope.relation, path), enter };
    shown = undefined;
    listbox.show([]);
    note.text(t('picker.loading'));
    input.val('').attr('placeholder', trail.map(({ label }) => label).join(' › ') || t('picker.filter'));
    const menu = await menus.fields({ ...scope, relation: place.relation }).catch(() => undefined);
    if (path !== joinKeys(...trail.map(({ key }) => key))) return;
    if (!menu) return void note.text(t('status.failed'));
    shown = { menu, place, entries: entriesOf(context, menu, place, offer) };
    filter();
    picker[0]?.scrollIntoView({ block: 'nearest' });
  };
  const enter = (key: string, label: string): void => {
    trail.push({ key, label });
    load();
  };
  const leave = (): void => {
    trail.pop();
    load();
  };

  input.on('input', filter).on('keydown', (event) => {
    if (event.key === 'Backspace' && input.val() === '' && trail.length > 0) leave();
    if (event.key !== 'Escape' && event.key !== 'Enter' && event.key !== 'Tab') return;
    event.preventDefault();
    event.stopPropagation();
    if (event.key !== 'Enter') focus(anchor);
  });
  // Removing an element while it loses the focus is an error.
  input.on('blur', () => {
    picker.prop('hidden', true);
    setTimeout(close);
  });
  picker.on('mousedown', (event) => {
    if (event.target !== input[0]) event.preventDefault();
  });
  placeUnder(anchor.attr('aria-expanded', 'true'), picker);
  input[0]?.focus({ preventScroll: true });
  load();
}

function placeUnder(anchor: JQuery, popover: JQuery): void {
  const root = anchor.closest('.appsearch').append(popover);
  const [box, frame] = [anchor, root].map((part) => (part[0] as Element).getBoundingClientRect()) as [DOMRect, DOMRect];
  const furthest = document.documentElement.clientWidth - (popover.outerWidth() ?? 0) - margin;
  popover.css({ top: box.bottom - frame.top + 4, left: Math.max(margin, Math.min(box.left, furthest)) - frame.left });
}
