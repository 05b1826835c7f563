import type { Context } from '../context.js';
import { button, element, filled } from '../elements.js';
import type { Choice } from '../options.js';
import { onOpening } from '../widgets/dropdowns.js';
import { openPicker } from '../widgets/picker.js';

/** A box to tick for each column that is shown or is shown by default, and the picker for all others. */
export function offerColumns(context: Context, menu: JQuery): void {
  const { t } = context;
  const scope = { model: context.state.model, relation: '' };
  // The menu stays open, and so outlives its results, while columns are ticked.
  onOpening(menu.off('toggle'), async (popover) => {
    const { columns } = await context.menus.fields(scope).catch(() => ({ columns: [] }));
    const keys = new Set(context.state.columns.map(({ value }) => value));
    const listed: Choice[] = [
      ...context.state.columns,
      ...columns.filter(({ value, shown }) => shown && !keys.has(value)),
    ];
    const apply = (more: string[] = []): void =>
      context.change({ columns: [...listed.map(({ value }) => value).filter((key) => keys.has(key)), ...more] });
    const boxes = listed.map(({ value, label }) => {
      const box = element('input', { type: 'checkbox' }).prop('checked', keys.has(value));
      box.on('change', () => {
        // A table needs a column.
        if (keys.size === 1 && keys.has(value)) return void box.prop('checked', true);
        if (!keys.delete(value)) keys.add(value);
        apply();
      });
      return element('label', { class: 'appsearch-item' }, box, label);
    });
    const summary = menu.children('summary');
    const add = (): void => {
      menu.prop('open', false);
      openPicker(context, summary, scope, {
        purpose: 'column',
        pick: ({ key }) => apply(keys.has(key) ? [] : [key]),
      });
    };
    const sort = (): void => {
      menu.prop('open', false);
      openPicker(context, summary, scope, {
        purpose: 'sort',
        pick({ key, choice }) {
          // Whoever sorts by a number or a date mostly wants the largest or the latest.
          const descends = !choice.records && (choice.family === 'number' || choice.family === 'date');
          const hasOwnColumns = new URLSearchParams(context.state.address).has(`${context.config.prefix}columns`);
          const shown = context.state.columns.map(({ value }) => value);
          context.change({
            sort: descends ? `-${key}` : key,
            ...(hasOwnColumns && { columns: [...new Set([...shown, key])] }),
          });
        },
      });
    };
    const reset = (): void => {
      menu.prop('open', false);
      summary[0]?.focus();
      context.change({ columns: null });
    };
    const foot = [
      button({ class: 'appsearch-add' }, add, t('columns.add')),
      button({ class: 'appsearch-quiet' }, sort, t('columns.sort')),
      button({ class: 'appsearch-quiet' }, reset, t('columns.reset')),
    ];
    filled(
      popover,
      element('div', { class: 'appsearch-options' }, ...boxes),
      element('div', { class: 'appsearch-popover-foot' }, ...foot),
    );
  });
}
