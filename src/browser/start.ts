import $ from 'jquery';
import { formatMessage } from '../i18n/format.js';
import type { PageConfig, PageState } from '../web/page/render/state.js';
import { ownIn, withChanges } from './address.js';
import { type Context, marked } from './context.js';
import { focus } from './elements.js';
import { searchForm } from './form.js';
import { menusFrom } from './menus.js';
import { followModelChoice } from './model-choice.js';
import { navigatorFor } from './navigator.js';
import type { PluginOptions } from './options.js';
import { offerSaved } from './saved.js';
import { serverAt } from './server.js';
import { closeDropdownsIn } from './widgets/dropdowns.js';

/** Takes over a form that the server has rendered. Gives the function that sets its options. */
export function start(element: HTMLFormElement): (options: PluginOptions) => void {
  const form = $(element) as JQuery<HTMLFormElement>;
  const config: PageConfig = JSON.parse(element.dataset.config ?? '');
  const state: PageState = JSON.parse(element.dataset.state ?? '');
  const options: PluginOptions = {};
  const server = serverAt(element.dataset.routes ?? '', config);
  const context: Context = {
    form,
    results: $(`[data-appsearch="results"][data-prefix="${config.prefix}"]`),
    config,
    options,
    server,
    state,
    menus: menusFrom(server, options),
    t: (key, values = {}) => formatMessage(config.messages[key], values, config.messages['page.language']),
    edited() {
      if (options.live !== false && context.results.length > 0 && fields.editor()?.isFinished())
        navigator.search(fields.query(), { unlessShown: true });
    },
    change(changes, draft) {
      const query = withChanges(context.state.address, { cursor: null, record: null, ...changes }, config);
      if (draft) {
        for (const [name] of ownIn(query, config))
          if (/^(where$|form-)/.test(name.slice(config.prefix.length))) query.delete(name);
        query.set(`${config.prefix}tree`, JSON.stringify(draft));
      }
      // Only a change of what is searched for replaces what the form holds.
      navigator.search(query, {
        adopt: draft !== undefined || Object.keys(changes).some((name) => /^(q$|where$|filter-)/.test(name)),
      });
    },
    open: (query) => navigator.search(new URLSearchParams(query), { adopt: true }),
  };
  const fields = searchForm(context);
  const navigator = navigatorFor(context, fields);
  context.menus.learn(state);
  fields.adopt();
  fields.showProblems();
  offerSaved(context);
  closeDropdownsIn(form);

  form.on('submit', (event) => {
    event.preventDefault();
    navigator.search(fields.query());
  });
  followModelChoice(context, fields, () => navigator.search(fields.query(), { adopt: true }));
  marked(form, 'filters').on('change', () => context.edited());
  marked(form, 'editor').on('click', async () => {
    const editor = fields.mode() === 'text' ? null : 'text';
    await navigator.search(fields.query({ editor }), { adopt: true, replace: true });
    focus(marked(form, 'conditions').find('textarea'));
  });
  $(window).on('popstate', () => navigator.follow());
  // A touch screen would cover the models with its keyboard.
  const isIdle = document.activeElement === document.body && matchMedia('(hover: hover)').matches;
  if (isIdle && context.results.find('.appsearch-models').length > 0)
    marked(form, 'keywords')[0]?.focus({ preventScroll: true });

  return (given) => {
    if (Object.keys(given).length === 0) return;
    Object.assign(options, given);
    context.menus.forget();
    context.menus.learn(context.state);
    fields.modelSelect().val(context.state.model);
    fields.editor()?.redraw?.();
    fields.showProblems();
  };
}
