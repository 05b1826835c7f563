import $ from 'jquery';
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

export function iconButton(icon: keyof typeof icons, label: string, act: () => void): JQuery {
  const drawing = $(`<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${icons[icon]}"></path></svg>`);
  return button({ class: 'appsearch-icon', 'aria-label': label, title: label }, act, drawing);
}

export function errorLine(...children: Child[]): JQuery {
  return element('p', { class: 'appsearch-error', role: 'alert' }, ...children);
}

export function uniqueId(): string {
  return `as${Math.random().toString(36).slice(2, 9)}`;
}

export function focus(target: JQuery<Element>): void {
  (target[0] as HTMLElement | undefined)?.focus();
}
