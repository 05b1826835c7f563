import { familyOf } from '../../query/operators.js';
import type { Field, Link } from '../../registry/field.js';
import { keyOfPath, labelAlong, linkOver } from '../../registry/paths.js';
import type { ModelView } from '../../registry/view.js';
import { recordsBehind } from '../../results/names/value-labels.js';
import { hasKeys, isDated, isNumeric } from '../../schema/column-type.js';
import { type FieldScope, relativeKey } from './field-scope.js';
import type { FieldChoice } from './menu-schemas.js';

/** A field or a relation as a menu lists it, with its key and its label relative to the scope. */
export function fieldChoice({ view, ids, within }: FieldScope, item: Field | Link): FieldChoice {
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
    ...(item.kind === 'field' && {
      choices: item.choices,
      description: item.description,
      keyed: (hasKeys(item.type) && familyOf(item) !== 'jsonKey') || undefined,
      records: recordsBehind(view, item) && true,
    }),
    facet: item.kind === 'field' ? facetFor(view, item) : null,
  };
}

/** The way of counting records by this field that suits it, if any does. */
export function facetFor(view: ModelView, field: Field): 'values' | 'histogram' | null {
  const { type, path, sources, choices } = field;
  const [{ attribute }] = sources;
  const { primaryKey, uniqueKeys } = path.at(-1)?.target ?? view.model.table;
  const keys = path.length === 0 ? [primaryKey, ...uniqueKeys] : [primaryKey];
  // A key is different in every row, and a whole JSON document nearly so.
  const isKey = sources.length === 1 && keys.some((key) => key.join() === attribute.name);
  const isDocument = type.kind === 'json' && !attribute.jsonPath;
  if (isKey || isDocument || type.kind === 'binary' || type.kind === 'tsvector') return null;
  const isMeasure = sources.length === 1 && !choices && (isNumeric(type) || isDated(type));
  return isMeasure && !view.parentLink({ ...field, many: false }) ? 'histogram' : 'values';
}
