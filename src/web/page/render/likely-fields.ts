import type { Field } from '../../../registry/field.js';
import type { ModelView } from '../../../registry/view.js';
import { withoutId } from '../../../results/names/term-names.js';
import { isDated } from '../../../schema/column-type.js';
import { facetFor } from '../../api/field-choice.js';
import { isLabelling } from './cells.js';

/** The fields that a breakdown or a summary offers before the reader has named any, the likeliest first. */
export interface LikelyFields {
  /** Those that tend to have few values, then foreign keys and places. */
  readonly categories: readonly Field[];
  readonly dates: readonly Field[];
  /** Numbers that can be added up. */
  readonly quantities: readonly Field[];
  /** Dates, quantities and years: whatever has a histogram. */
  readonly ranges: readonly Field[];
}

const categorical = /\b(category|class|colou?r|country|genre|kind|language|level|region|role|status|tag|type)s?$/i;
/** Categories too, but with more values. */
const local = /\b(city|province|state)$/i;

export function likelyFields(view: ModelView): LikelyFields {
  const offered = [...view.columns, ...view.model.searchFields].flatMap(({ key }) => view.field(key) ?? []);
  const fields = [...new Map(offered.map((field) => [field.key, field])).values()].filter(
    (field): field is Field => field.kind === 'field' && !field.many,
  );
  const isRelatedName = ({ path, sources }: Field): boolean => path.length > 0 && sources[0].attribute.name === 'name';
  const isCategory = (field: Field): boolean =>
    Boolean(field.choices) ||
    field.type.kind === 'boolean' ||
    isRelatedName(field) ||
    categorical.test(withoutId(field.ownLabel));
  const countable = fields.filter((field) => facetFor(view, field) === 'values');
  const ranges = fields.filter(
    (field) => facetFor(view, field) === 'histogram' && (!isLabelling(field) || /year/i.test(field.ownLabel)),
  );
  return {
    categories: [
      ...new Set([
        ...countable.filter(isCategory),
        ...countable.filter((field) => view.parentLink(field) || local.test(field.ownLabel)),
      ]),
    ],
    dates: ranges.filter(({ type }) => isDated(type)),
    quantities: ranges.filter((field) => !isDated(field.type) && !isLabelling(field) && field.path.length === 0),
    ranges,
  };
}

/** The label of a field that records are counted by. A foreign key's groups go by name. */
export function keyLabel(view: ModelView, key: Field): string {
  return view.parentLink(key) ? withoutId(key.label) : key.label;
}
