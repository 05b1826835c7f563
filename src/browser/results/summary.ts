import $ from 'jquery';
import type { Context } from '../context.js';
import { openPicker } from '../widgets/picker.js';

/** The controls of a summary that are more than links: the pickers for measures and groups, and "Only groups where…". */
export function followSummarySetup(context: Context, panel: JQuery): void {
  const current = (name: string): string[] =>
    new URLSearchParams(context.state.address).getAll(context.config.prefix + name);
  const scope = () => ({ model: context.state.model, relation: '' });
  const closeMenuOf = (button: Element): JQuery => $(button).closest('details').prop('open', false).children('summary');

  panel.on('click', '[data-appsearch="add-measure"] button', ({ currentTarget }) => {
    const measures = current('measure');
    openPicker(context, closeMenuOf(currentTarget), scope(), {
      purpose: 'measure',
      pick: ({ key }) =>
        context.change({ measure: [...new Set([key, ...(measures.length > 0 ? measures : ['count()'])])], sort: null }),
    });
  });

  panel.on('click', '[data-appsearch="add-group"] button', ({ currentTarget }) => {
    openPicker(context, closeMenuOf(currentTarget), scope(), {
      purpose: 'group',
      pick(picked) {
        const isDate = picked.choice.family === 'date' && !period.test(picked.key);
        const key = isDate ? `month(${inFormula(picked.key)})` : picked.key;
        context.change({ group: [...new Set([...current('group'), key])], sort: null, limit: null });
      },
    });
  });

  const applyHaving = ({ currentTarget }: JQuery.TriggeredEvent): void => {
    const menu = $(currentTarget).closest('details');
    const [measure, operator] = menu.find('select').get();
    const [box] = menu.find('input');
    if (box?.reportValidity()) context.change({ having: `${measure?.value} ${operator?.value} ${box.value}` });
  };
  panel.on('click', '[data-appsearch="having"] button', applyHaving);
  panel.on('keydown', '[data-appsearch="having"] input', (event) => {
    if (event.key === 'Enter') applyHaving(event);
  });
}

const period = /^(year|quarter|month|week|day)\(/;

/** A formula stays as it is, and an odd key goes in backticks. */
function inFormula(key: string): string {
  return /^[\p{L}_][\p{L}\p{N}_.]*$|^\w+\(.*\)$/u.test(key) ? key : `\`${key.replaceAll(/[`\\]/g, '\\$&')}\``;
}
