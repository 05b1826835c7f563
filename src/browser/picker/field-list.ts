import type { Context } from '../context.js';
import { element, focus } from '../elements.js';
import { joinKeys } from '../menus.js';
import type { Scope } from '../options.js';
import { latestOnly } from '../server.js';
import { type Entry, listboxFor } from '../widgets/listbox.js';
import { placeBeside } from '../widgets/placement.js';
import { foundEntries } from './found-entries.js';
import { menuEntries } from './menu-entries.js';
import type { Offer, Place, Step } from './offer.js';

/** Milliseconds without a key before the server is asked. */
const typingPause = 80;

/** Opens the list of fields beside `anchor`. It searches as one types, and can go into a relation and back. */
export function openFieldList(context: Context, anchor: JQuery, scope: Scope, given: Offer): void {
  const { t, menus } = context;
  const input = element('input', { 'aria-label': t('picker.filter'), autocapitalize: 'none', autocomplete: 'off' });
  // Enter chooses among the entries for what has been typed, and so waits until they have come.
  let waiting: { chooses: boolean } | undefined;
  input.on('keydown', (event) => {
    if (event.key !== 'Enter' || !waiting || event.originalEvent?.isComposing) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    waiting.chooses = true;
  });
  const listbox = listboxFor(input, t('builder.field'));
  const note = element('p', { class: 'appsearch-note', role: 'status' });
  const popover = element('div', { class: 'appsearch-popover appsearch-picker' }, input, listbox.element, note);
  const trail: Step[] = [];
  const nextSignal = latestOnly();

  const close = (): void => {
    nextSignal();
    anchor.attr('aria-expanded', 'false');
    popover.remove();
  };
  const closing =
    <T extends unknown[]>(act: (...values: T) => void) =>
    (...values: T): void => {
      focus(anchor);
      close();
      act(...values);
    };
  const offer: Offer = {
    ...given,
    pick: closing(given.pick),
    calculate: given.calculate && closing(given.calculate),
    number: given.number && closing(given.number),
  };

  const placeNow = (): Place => {
    const path = joinKeys(...trail.map(({ key }) => key));
    const { aggregate } = trail.at(-1) ?? {};
    return {
      path,
      relation: joinKeys(scope.relation, path),
      many: trail.some(({ many }) => many),
      aggregate,
      enter,
      count,
    };
  };
  const entriesFor = async (typed: string, signal: AbortSignal): Promise<[readonly Entry[], string]> => {
    const place = placeNow();
    const menu = await menus.fields({ ...scope, relation: place.relation });
    const listing = { context, menu, place, offer };
    if (!typed && !place.aggregate)
      return [menuEntries(listing), menu.omitted ? t('picker.more', { count: menu.omitted }) : ''];
    if (typed) await new Promise((resolve) => setTimeout(resolve, typingPause));
    const { entries, more } = await foundEntries(listing, scope, typed, signal);
    return [
      entries,
      entries.length === 0 ? t(typed ? 'picker.empty' : 'picker.noneSuits') : more ? t('picker.further') : '',
    ];
  };
  const refresh = async (): Promise<void> => {
    const signal = nextSignal();
    const typed = String(input.val()).trim();
    waiting = { chooses: false };
    listbox.element.attr('aria-busy', 'true');
    const [entries, remark] = await entriesFor(typed, signal).catch(
      (error) => [[], context.server.failureText(error)] as const,
    );
    if (signal.aborted) return;
    const label = t('picker.back', { label: trail.at(-2)?.label ?? t('picker.start') });
    const back: Entry[] = trail.length > 0 && !typed ? [{ label, style: 'action', choose: leave }] : [];
    listbox.element.removeAttr('aria-busy');
    listbox.show([...back, ...entries], entries.length > 0 ? back.length : 0);
    note.text(remark);
    const { chooses } = waiting;
    waiting = undefined;
    if (chooses) entries[0]?.choose();
  };
  const move = (): void => {
    listbox.show([]);
    note.text(t('picker.loading'));
    input.val('').attr('placeholder', trail.map(({ label }) => label).join(' › ') || t('picker.filter'));
    refresh();
  };
  const enter = (step: Step): void => {
    trail.push(step);
    move();
  };
  const leave = (): void => {
    trail.pop();
    move();
  };
  const count = async (path: string): Promise<void> => {
    if (offer.purpose === 'condition') return offer.pick({ kind: 'count', key: path });
    const request = { relation: scope.relation, measure: offer.purpose === 'measure' };
    const signal = nextSignal();
    const { choice, problems } = await menus.describe(scope.model, {
      ...request,
      aggregate: { name: 'count', relation: path },
    });
    if (signal.aborted) return;
    if (choice) offer.pick({ kind: 'aggregate', key: choice.value, choice });
    else note.text(problems[0]?.message ?? '');
  };

  input.on('input', refresh).on('keydown', (event) => {
    if (event.key === 'Backspace' && input.val() === '' && trail.length > 0) leave();
    if (event.key !== 'Escape' && event.key !== 'Enter' && event.key !== 'Tab') return;
    event.preventDefault();
    event.stopPropagation();
    if (event.key !== 'Enter') focus(anchor);
  });
  // Removing an element while it loses the focus is an error.
  input.on('blur', () => {
    popover.prop('hidden', true);
    setTimeout(close);
  });
  popover.on('mousedown', (event) => {
    if (event.target !== input[0]) event.preventDefault();
  });
  placeBeside(anchor.attr('aria-expanded', 'true'), popover);
  input[0]?.focus({ preventScroll: true });
  move();
}
