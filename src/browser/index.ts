// The bundle has a jQuery of its own, which it never exposes. Where the page has one too, that gets the plugin.

import $ from 'jquery';
import type { PluginOptions } from './options.js';
import { start } from './start.js';

type Configure = (options: PluginOptions) => void;

// Two searches on a page load this script twice, so the mark of a started form must be the same for both copies.
const started = Symbol.for('appsearch');

function appsearch(this: JQuery, options: PluginOptions = {}): JQuery {
  for (const form of this.get() as (HTMLFormElement & { [started]?: Configure })[]) {
    form[started] ??= start(form);
    form[started](options);
  }
  return this;
}

function install(): void {
  const { jQuery } = window as { jQuery?: JQueryStatic };
  if (jQuery) Object.assign(jQuery.fn, { appsearch });
}

install();
document.addEventListener('DOMContentLoaded', install);
const startAll = (): unknown => appsearch.call($('form[data-appsearch="form"]'));
if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', startAll);
else startAll();
