import { operators } from '../../../query/operators.js';
import type { ModelView } from '../../../registry/view.js';
import type { Constraint } from '../../forms/constraint-form.js';
import { type AssetName, assetNamed } from '../assets.js';
import { listItem } from '../draft/split-list.js';
import { allNamed, oneNamed } from '../request/parameters.js';
import type { PageRun } from '../run.js';
import { addressOf, linksFrom, linkToNew } from './links.js';
import { render } from './render.js';
import { fieldOptions, optionsOf, selecting } from './select-options.js';
import { jsonAttribute, type PageState, stateOf } from './state.js';

const carried = ['sort', 'columns', 'facets', 'tz', 'limit', 'count', 'group', 'measure', 'having'];

export function assetUrl({ urlOf }: PageRun, name: AssetName): string {
  const url = urlOf(`assets/${name}`);
  return `${url}${url.includes('?') ? '&' : '?'}v=${assetNamed(name).version}`;
}

export function renderForm(pageRun: PageRun): string {
  const { mount, view, selectionForm } = pageRun;
  const { prefix, messages } = mount;
  const state = stateOf(pageRun, pageRun.searcher.title);
  const choices = selectionForm?.choices ?? [];
  const everything = choices.length === 1 ? [] : [{ value: '', label: messages['form.everything'] }];
  const { own, foreign } = addressOf(pageRun);
  const kept = [['shown', state.model], ...own.filter(([name]) => carried.includes(name))];
  return render(pageRun, 'form', {
    prefix,
    stylesheetUrl: assetUrl(pageRun, 'appsearch.css'),
    scriptUrl: assetUrl(pageRun, 'jquery.appsearch.js'),
    routeUrl: pageRun.urlOf(''),
    pluginAttributes: `${mount.configAttribute} ${jsonAttribute('data-state', state)}`,
    hidden: [...foreign, ...kept.map(([name, value]) => [prefix + name, value])],
    modelOptions: selecting(optionsOf([...everything, ...choices]), state.model),
    q: state.q,
    plural: view?.model.plural,
    saving: mount.saved !== undefined,
    clear: linkToNew(pageRun, { model: state.model || null }),
    hasModel: view !== undefined,
    filters: state.filters.map((filter) => filterBox(pageRun, state, filter)),
    conditions: view && plainConditions(pageRun, view, state),
  });
}

function errorsAt({ problems }: PageState, id: string): string[] {
  return problems.filter(({ node }) => node === id).map(({ message }) => message);
}

/** A named filter beside the keyword box. */
function filterBox(
  { mount, parameters, results }: PageRun,
  state: PageState,
  filter: PageState['filters'][number],
): object {
  const { messages, prefix } = mount;
  const name = `filter-${filter.value}`;
  const value = oneNamed(parameters, name);
  const yesOrNo = [
    { value: 'true', label: messages['term.yes'] },
    { value: 'false', label: messages['term.no'] },
  ];
  const menu = filter.choices ?? (filter.family === 'boolean' ? yesOrNo : undefined);
  return {
    ...filter,
    key: filter.value,
    name: prefix + name,
    value,
    options: menu && selecting(optionsOf([{ value: '', label: messages['form.anyValue'] }, ...menu]), value),
    recordName: results?.filterNames[filter.label],
    errors: errorsAt(state, name),
  };
}

/** The rows and the text box of the form without scripts, with one blank row to fill. */
function plainConditions(pageRun: PageRun, view: ModelView, state: PageState): object {
  const { mount, formset, parameters } = pageRun;
  const { messages, prefix } = mount;
  const fields = optionsOf([{ value: '', label: messages['builder.chooseField'] }]) + fieldOptions(mount, view);
  const blank: Constraint = { type: 'and', field: '', operator: '', terms: [] };
  const rows = [...(formset?.forms ?? []).map(({ data }) => data), blank].map((row, index) => {
    const isOwn = ({ relation, field }: { relation: string; field: string }): boolean =>
      relation === '' && field === row.field;
    const menu = state.fields.find(isOwn)?.menu;
    const isList = operators.get(row.operator)?.terms === 'list';
    const names = state.termLabels.filter((named) => isOwn(named) && row.terms.includes(named.term));
    return {
      name: `${prefix}form-${index}`,
      blank: row === blank,
      type: row.type,
      fieldOptions: selecting(fields, row.field, menu?.label),
      operatorOptions: selecting(menu ? optionsOf(menu.choices) : mount.operatorOptions, row.operator),
      terms: isList ? [...row.terms.map((term) => listItem(term, menu?.family ?? 'text')), ''] : [row.terms[0] ?? ''],
      endTerm: isList ? '' : (row.terms[1] ?? ''),
      names: names.map(({ label }) => label).join(', '),
      description: menu?.description,
      errors: errorsAt(state, `form-${index}`),
      corrections: correctionLinks(pageRun, state, `form-${index}`),
    };
  });
  const text = allNamed(parameters, 'where').length > 1 ? state.text : oneNamed(parameters, 'where');
  const textErrors = state.problems.filter(({ node, position }) => position || node?.startsWith('where'));
  return { prefix, rows, text, textErrors };
}

/** For each correction of a term of the row `id`, a link to the search with that correction made. */
function correctionLinks(pageRun: PageRun, { problems }: PageState, id: string): { label: string; link: string }[] {
  return problems
    .filter(({ node }) => node === id)
    .flatMap(({ term, corrections = [] }) =>
      corrections.map(({ value, label }) => {
        const changes = [`${id}-term`, `${id}-end_term`].map((name) => [
          name,
          allNamed(pageRun.parameters, name).map((typed) => (typed === term ? value : typed)),
        ]);
        return { label, link: linksFrom(pageRun)(Object.fromEntries(changes)) };
      }),
    );
}
