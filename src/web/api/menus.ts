import { isSortable } from '../../query/check-query.js';
import {
  countOperators,
  familyOf,
  familyOfType,
  operatorLabel,
  operatorNamed,
  operatorsFor,
} from '../../query/operators.js';
import { quoted } from '../../query/schemas.js';
import { relativePresets } from '../../query/values/period.js';
import type { Field, Link, Method } from '../../registry/field.js';
import type { Filter } from '../../registry/model.js';
import { keyOfPath, labelAlong, linkOver } from '../../registry/paths.js';
import type { ModelView } from '../../registry/view.js';
import { linkHeldBy } from '../../results/names/record-names.js';
import { recordsBehind } from '../../results/names/value-labels.js';
import { isDated, isNumeric } from '../../schema/column-type.js';
import type { OperatorName } from '../../schema/condition.js';
import { searchError } from '../../schema/errors.js';
import { didYouMean } from '../../schema/nearest.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Mount } from '../mount.js';
import type { Choices, FieldMenu, OperatorMenu } from './menu-schemas.js';

type Naming = Pick<Mount, 'ids' | 'words'>;

export function modelMenu({ ids }: Naming, ctx: RequestContext): Choices {
  return { choices: ctx.models().map(({ key, label }) => ({ value: ids.hide(key), label })) };
}

/** What a condition can name: in the model, or with `relation` inside a condition on that relation. */
export function fieldMenu(mount: Naming, view: ModelView, relation?: string): FieldMenu {
  const { hide } = mount.ids;
  const within = relationNamed(mount, view, relation);
  const fields = view.fields(within);
  const start = within?.path.length ?? 0;
  return {
    choices: fields.map((item) => fieldChoice(mount, view, item, within)),
    relations: view.links(within).map((link) => ({
      value: hide(relativeKey(link, within)),
      key: hide(link.key),
      label: within ? linkOver(link.path.slice(start)).label : link.label,
      singular: link.singular,
      plural: link.plural,
      many: link.path.slice(start).some(({ many }) => many),
      model: hide(link.target.key),
      from: link.path.at(-1)?.many ? undefined : link.path.at(-1)?.steps[0]?.near.map(hide),
    })),
    filters: within ? [] : filterMenu(mount, view),
    columns: within ? [] : columnChoices(mount, view, fields),
  };
}

export function filterMenu({ ids }: Naming, view: ModelView): FieldMenu['filters'] {
  return view.filters.map((filter) => ({ value: ids.hide(filter.name), ...filterInput(filter) }));
}

export function operatorMenu(mount: Naming, view: ModelView, field: string, relation?: string): OperatorMenu {
  const item = fieldNamed(mount, view, field, relation);
  const choiceOf = (name: OperatorName, about?: Field | Link): OperatorMenu['choices'][number] => {
    const { terms, comparesFields = false } = operatorNamed(name);
    const label = operatorLabel(name, about, mount.words);
    return { value: name, label, terms, comparesFields: comparesFields && about !== undefined };
  };
  const within = relationNamed(mount, view, relation);
  const { label, sharedRow } = fieldChoice(mount, view, item, within);
  const row = item.path.findIndex(({ many }, index) => many && index >= (within?.path.length ?? 0));
  const menu = {
    label,
    sharedRow: sharedRow ? { value: sharedRow, label: linkOver(item.path.slice(0, row + 1)).singular } : undefined,
    choices: operatorsFor(item, view.features).map(({ name }) => choiceOf(name, item)),
    family: familyOf(item),
  };
  if (item.kind === 'link') return { ...menu, counts: countOperators.map((name) => choiceOf(name)) };
  const presets = menu.family === 'date' ? relativePresets : undefined;
  return {
    ...menu,
    description: item.description,
    values: item.choices,
    presets,
    records: recordsBehind(view, item) && true,
  };
}

/** Throws `unknown_field`. */
export function fieldNamed(mount: Naming, view: ModelView, key: string, relation?: string): Field | Link {
  const within = relationNamed(mount, view, relation);
  const item = view.field(mount.ids.reveal(key), within);
  if (item) return item;
  const keys = view.fields(within).map((other) => mount.ids.hide(relativeKey(other, within)));
  throw unknownIn(view, 'field', key, keys);
}

/** Throws `unknown_field`. */
export function filterNamed({ ids }: Naming, view: ModelView, name: string): Filter {
  const filter = view.filters.find((other) => other.name === ids.reveal(name));
  if (filter) return filter;
  throw unknownIn(
    view,
    'filter',
    name,
    view.filters.map((other) => ids.hide(other.name)),
  );
}

function unknownIn({ model }: ModelView, what: string, key: string, known: readonly string[]): Error {
  const message = `There is no ${what} ${quoted(key)} in ${model.plural}.${didYouMean(key, known)}`;
  return searchError('unknown_field', [what], message);
}

function relationNamed({ ids }: Naming, view: ModelView, key?: string): Link | undefined {
  if (!key) return undefined;
  const link = view.link(ids.reveal(key));
  if (link) return link;
  const keys = view.links().map((other) => ids.hide(other.key));
  throw unknownIn(view, 'relation', key, keys);
}

function relativeKey({ key }: Field | Link, within?: Link): string {
  return within ? key.slice(within.key.length + 1) : key;
}

function fieldChoice(
  { ids }: Naming,
  view: ModelView,
  item: Field | Link,
  within?: Link,
): FieldMenu['choices'][number] {
  const start = within?.path.length ?? 0;
  const path = item.path.slice(start);
  const firstMany = path.findIndex(({ many }) => many);
  const ownLabel = item.kind === 'field' ? item.ownLabel : linkOver(path.slice(-1)).label;
  const labelWithin = item.kind === 'field' ? labelAlong(path, ownLabel) : linkOver(path).label;
  return {
    value: ids.hide(relativeKey(item, within)),
    label: within ? labelWithin : item.label,
    ownLabel,
    group: path.length > 0 ? linkOver(path).label : '',
    relation: path.length > 0 ? ids.hide(keyOfPath(item.path)) : '',
    family: familyOf(item),
    type: item.kind === 'field' ? item.type.kind : 'relation',
    many: within ? firstMany >= 0 : item.many,
    sharedRow: firstMany >= 0 ? ids.hide(keyOfPath(item.path.slice(0, start + firstMany + 1))) : undefined,
    ...(item.kind === 'field' && { choices: item.choices, description: item.description }),
    facet: item.kind === 'field' ? facetFor(view, item) : null,
  };
}

export function facetFor(view: ModelView, field: Field): 'values' | 'histogram' | null {
  const { type, path, sources, choices } = field;
  const [{ attribute }] = sources;
  const { primaryKey } = path.at(-1)?.target ?? view.model.table;
  // A key is different in every row, and a whole JSON document nearly so.
  const isKey = sources.length === 1 && primaryKey.join() === attribute.name;
  const isDocument = type.kind === 'json' && !attribute.jsonPath;
  if (isKey || isDocument || type.kind === 'binary' || type.kind === 'tsvector') return null;
  const isMeasure = sources.length === 1 && !choices && (isNumeric(type) || isDated(type));
  return isMeasure && !linkHeldBy(view, field) ? 'histogram' : 'values';
}

function filterInput(filter: Filter): Omit<FieldMenu['filters'][number], 'value'> {
  const { label } = filter;
  if (filter.kind === 'fixed') return { label, family: null };
  if (filter.kind === 'exact' && filter.link) return { label, family: 'record' };
  const { type, choices } = filter.kind === 'exact' ? filter.field : filter;
  return { label, family: choices ? 'choice' : familyOfType(type.element ?? type), choices };
}

function columnChoices({ ids }: Naming, view: ModelView, fields: readonly (Field | Link)[]): FieldMenu['columns'] {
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
