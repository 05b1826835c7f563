// The menus of the form without scripts. They are written as strings because a template's loop is slow on hundreds.

import ejs from 'ejs';
import { operatorLabel } from '../../../query/operators.js';
import type { QueryWords } from '../../../query/words.js';
import type { Choice } from '../../../registry/field.js';
import type { Model } from '../../../registry/model.js';
import type { ModelView } from '../../../registry/view.js';
import { operatorNames } from '../../../schema/condition.js';
import type { PageMount } from '../mount.js';

/** The plugin's picker reaches every field, and so does the text syntax. */
const mostFields = 200;
const escaped = ejs.escapeXML;

export function optionsOf(choices: readonly Choice[]): string {
  return choices.map(({ value, label }) => `<option value="${escaped(value)}">${escaped(label)}</option>`).join('');
}

/** A value that the menu lacks is added to it, so that the form keeps what was asked. */
export function selecting(options: string, value: string, label = value): string {
  const start = `<option value="${escaped(value)}"`;
  if (options.includes(start)) return options.replace(start, () => `${start} selected`);
  return value === '' ? options : `${start} selected>${escaped(label)}</option>${options}`;
}

export function operatorOptions(words: QueryWords): string {
  return optionsOf(operatorNames.map((value) => ({ value, label: operatorLabel(value, undefined, words) })));
}

const openMenus = new WeakMap<Model, string>();

export function fieldOptions({ ids }: PageMount, view: ModelView): string {
  const known = openMenus.get(view.model);
  if (known) return known;
  const fields = view.fields().slice(0, mostFields);
  const options = optionsOf(fields.map(({ key, label }) => ({ value: ids.hide(key), label })));
  // An open model has no permissions, and a menu that takes a millisecond to find.
  if (view.model.open) openMenus.set(view.model, options);
  return options;
}
