import type { FilterDraft } from '../../web/page/draft/draft.js';
import { element, removeButton } from '../elements.js';
import type { Drawing } from './drawing.js';
import { termInputs } from './terms.js';

/** A named filter among the conditions, where it can be negated or be one of several choices. */
export function drawFilter(drawing: Drawing, draft: FilterDraft, remove: () => void): JQuery {
  const { context, scope } = drawing;
  const filter = context.state.filters.find(({ value }) => value === draft.name);
  const subject = {
    takes: filter?.family ? 1 : 0,
    family: filter?.family ?? 'text',
    values: filter?.choices,
    records: filter?.family === 'record',
    names: context.menus.termNames({ ...scope, field: `filter-${draft.name}` }),
    suggestions: filter?.family === 'record' ? { model: scope.model, filter: draft.name } : undefined,
  } as const;
  const inputs = termInputs(drawing, subject, draft.terms, (terms) => Object.assign(draft, { terms }));
  const controls = element(
    'div',
    { class: 'appsearch-controls' },
    element('b', {}, filter?.label ?? draft.name),
    element('span', { class: 'appsearch-terms' }, ...inputs),
    removeButton(context.t('builder.remove'), remove),
  );
  return element('div', { class: 'appsearch-row', 'data-node': draft.id }, controls);
}
