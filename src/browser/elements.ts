import $ from 'jquery';
import type { PageProblem } from '../web/page/draft/from-draft.js';
import type { Choice } from './options.js';

type Attributes = Readonly<Record<string, string | number | undefined>>;
export type Child = JQuery<Element> | string | false | undefined;

/** A string is always text, never markup. */
export function element<E extends HTMLElement = HTMLElement>(
  tag: string,
  attributes: Attributes = {},
  ...children: Child[]
): JQuery<E> {
  return filled($(document.createElement(tag) as E).attr(attributes), ...children);
}

export function filled<E extends HTMLElement>(parent: JQuery<E>, ...children: Child[]): JQuery<E> {
  parent.empty();
  for (const child of children) {
    if (child) parent.append(typeof child === 'string' ? document.createTextNode(child) : child);
  }
  return parent;
}

export function button(attributes: Attributes, act: (button: JQuery) => void, ...children: Child[]): JQuery {
  const made = element('button', { type: 'button', ...attributes }, ...children);
  return made.on('click', () => act(made));
}

export function removeButton(label: string, remove: () => void): JQuery {
  return button({ class: 'appsearch-remove', 'aria-label': label, title: label }, remove);
}

/** A value that the menu lacks is added to it, so that nothing that was asked is lost. */
export function select(
  attributes: Attributes,
  choices: readonly Choice[],
  chosen: string,
  choose: (value: string) => void,
): JQuery {
  const all = choices.some(({ value }) => value === chosen) ? choices : [{ value: chosen, label: chosen }, ...choices];
  const made = element('select', attributes, ...all.map(({ value, label }) => element('option', { value }, label)));
  return made.val(chosen).on('change', () => choose(String(made.val())));
}

const icons = {
  calendar: 'M2.5 3.5h11v10h-11zM2.5 6.5h11M5.5 2v2.5M10.5 2v2.5',
  swap: 'M2.5 5h11l-2.5-2.5M13.5 11h-11l2.5 2.5',
  pencil: 'M2.5 13.5l.7-3.2 7.8-7.8 2.5 2.5-7.8 7.8z',
};

export function icon(name: keyof typeof icons): JQuery {
  return $(`<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${icons[name]}"></path></svg>`);
}

export function iconButton(name: keyof typeof icons, label: string, act: () => void): JQuery {
  return button({ class: 'appsearch-icon', 'aria-label': label, title: label }, act, icon(name));
}

export function errorLine(...children: Child[]): JQuery {
  return element('p', { class: 'appsearch-error', role: 'alert' }, ...children);
}

/** A problem with its place in `text` marked, and a button for each of its corrections. */
export function problemLine(
  { message, position, corrections = [] }: PageProblem,
  text?: string,
  correct?: (value: string) => void,
): JQuery {
  const buttons = correct
    ? corrections.map(({ value, label }) => button({ class: 'appsearch-button' }, () => correct(value), label))
    : [];
  return errorLine(
    message,
    position && text !== undefined && excerpt(text, position),
    buttons.length > 0 && element('span', { class: 'appsearch-corrections' }, ...buttons),
  );
}

/** How many characters stand on each side of a mistake. */
const surroundings = 30;

function excerpt(text: string, { start, end }: { start: number; end: number }): JQuery {
  const before = (start > surroundings ? '…' : '') + text.slice(Math.max(0, start - surroundings), start);
  const after = text.slice(end, end + surroundings) + (text.length > end + surroundings ? '…' : '');
  return element('code', {}, before, element('mark', {}, text.slice(start, end) || ' '), after);
}

export function uniqueId(): string {
  return `as${Math.random().toString(36).slice(2, 9)}`;
}

export function focus(target: JQuery<Element>): void {
  (target[0] as HTMLElement | undefined)?.focus();
}
