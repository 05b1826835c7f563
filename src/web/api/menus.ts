import { isSortable } from '../../query/check-query.js';
import { countOperators, operatorLabel, operatorNamed, operatorsFor } from '../../query/operators.js';
import { relativePresets } from '../../query/values/period.js';
import { periodLabel } from '../../query/values/period-words.js';
import type { Field, Link, Method } from '../../registry/field.js';
import { linkOver } from '../../registry/paths.js';
import type { OperatorName } from '../../schema/condition.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Mount } from '../mount.js';
import { aggregateIn } from './aggregate-rows.js';
import { fieldChoice } from './field-choice.js';
import { type FieldScope, relativeKey } from './field-scope.js';
import { filterMenu } from './filter-menu.js';
import type { Choices, FieldMenu, OperatorMenu } from './menu-schemas.js';

export function modelMenu({ ids }: Pick<Mount, 'ids'>, ctx: RequestContext): Choices {
  return { choices: ctx.models().map(({ key, label }) => ({ value: ids.hide(key), label })) };
}

/** What a condition in this scope can name. `limit` keeps the menu small on a schema with thousands of fields. */
export async function fieldMenu(
  ctx: RequestContext,
  scope: FieldScope,
  limit = Number.POSITIVE_INFINITY,
): Promise<FieldMenu> {
  const { view, within } = scope;
  const all = view.fields(within);
  // An open model's related fields can be had relation by relation.
  const isOwn = ({ path }: Field | Link): boolean => path.length === (within?.path.length ?? 0);
  const wanted = all.length > limit && view.model.open ? all.filter(isOwn) : all;
  const fields = wanted.slice(0, limit);
  return {
    choices: fields.map((item) => fieldChoice(scope, item)),
    relations: view.links(within).map((link) => relationChoice(scope, link)),
    filters: within ? [] : await filterMenu(scope, ctx, view),
    columns: within ? [] : columnChoices(scope, fields),
    ...(wanted.length > limit && { omitted: wanted.length - limit }),
  };
}

function relationChoice({ ids, within }: FieldScope, link: Link): FieldMenu['relations'][number] {
  const path = link.path.slice(within?.path.length ?? 0);
  const last = path.at(-1);
  return {
    value: ids.hide(relativeKey(link, within)),
    key: ids.hide(link.key),
    label: within ? linkOver(path).label : link.label,
    singular: link.singular,
    plural: link.plural,
    many: path.some(({ many }) => many),
    model: ids.hide(link.target.key),
    from: last?.many ? undefined : last?.steps[0]?.near.map(ids.hide),
  };
}

function columnChoices({ view, ids }: FieldScope, fields: readonly (Field | Link)[]): FieldMenu['columns'] {
  const shown = new Set(view.columns.map(({ key }) => key));
  const others = fields.filter(
    (item): item is Field => item.kind === 'field' && !shown.has(item.key) && item.type.kind !== 'tsvector',
  );
  return [...view.columns, ...others].map((column: Field | Method) => ({
    value: ids.hide(column.key),
    label: column.label,
    shown: shown.has(column.key),
    sortable: isSortable(column),
  }));
}

/** The operators of a field or a formula, and what its terms can be. Throws for an unknown key. */
export function operatorMenu({ words }: Pick<Mount, 'words'>, scope: FieldScope, key: string): OperatorMenu {
  const { view, within } = scope;
  const item = scope.requireField(key);
  const choiceOf = (name: OperatorName, about?: Field | Link): OperatorMenu['choices'][number] => {
    const { terms, comparesFields = false } = operatorNamed(name);
    const label = operatorLabel(name, about, words);
    return { value: name, label, terms, comparesFields: comparesFields && about !== undefined };
  };
  const { label, family, sharedRow, records } = fieldChoice(scope, item);
  const row = item.path.findIndex(({ many }, index) => many && index >= (within?.path.length ?? 0));
  const menu = {
    label,
    sharedRow: sharedRow ? { value: sharedRow, label: linkOver(item.path.slice(0, row + 1)).singular } : undefined,
    choices: operatorsFor(item, view.features).map(({ name }) => choiceOf(name, item)),
    family,
  };
  if (item.kind === 'link') return { ...menu, counts: countOperators.map((name) => choiceOf(name)) };
  const presets = family === 'date' ? relativePresets : undefined;
  const aggregate = aggregateIn(scope, key);
  return {
    ...menu,
    description: item.description,
    values: item.choices,
    presets,
    presetLabels: presets?.map(periodLabel),
    records,
    rows:
      aggregate && !aggregate.syntax.where
        ? { value: aggregate.syntax.relation ?? '', label: aggregate.plural }
        : undefined,
  };
}
