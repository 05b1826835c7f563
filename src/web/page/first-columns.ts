import { criteriaIn, formulaOf, type Search } from '../../query/search.js';
import type { Field, Method } from '../../registry/field.js';
import type { ModelView } from '../../registry/view.js';
import { isDated, isNumeric } from '../../schema/column-type.js';

type Column = Field | Method;

/** A table with more columns than `widest` starts with `chosen` of them. */
const table = { widest: 15, chosen: 9 };
const mostTotals = 3;

const describing =
  /\b(name|title|subject|status|state|type|kind|category|e-?mail|number|code|city|country|total|amount|price|quantity)$/i;
const bookkeeping =
  /\b(updated?|modified|changed|deleted|version|lock|hash|checksum|cached?|legacy|external|internal|uuid|guid)\b/i;

/**
 * The columns that the page shows while the reader has chosen none: the model's own, cut down if they are too many to
 * read, but never by one that a condition names. The totals that conditions test and the sort keys are added after
 * the record's name, so that both are in sight.
 */
export function firstColumns({ view, columns, where, sort }: Search): Column[] {
  const likeliest = likeliestColumns(view, columns);
  const tested = [...criteriaIn(where)].flatMap((criterion) =>
    criterion.kind === 'field' && criterion.field.kind === 'field' && criterion.field.path.length === 0
      ? criterion.field
      : [],
  );
  const kept = columns.filter((column) => likeliest.includes(column) || tested.some(({ key }) => key === column.key));
  const totals = tested.filter((field) => formulaOf(field)).slice(0, mostTotals);
  const wanted = new Map([...totals, ...sort.map(({ field }) => field)].map((field) => [field.key, field]));
  const added = [...wanted.values()].filter(({ key }) => !kept.some((column) => column.key === key));
  const names = view.nameFields().map(({ key }) => key);
  const afterName = kept.findLastIndex(({ key }) => names.includes(key)) + 1;
  return kept.toSpliced(afterName || kept.length, 0, ...added);
}

/** Of too many columns, those that best tell records apart, in their own order. Declared `displayFields` all stay. */
export function likeliestColumns(
  view: ModelView,
  columns: readonly Column[],
  { widest, chosen } = table,
): readonly Column[] {
  if (columns.length <= widest || view.model.configuration.displayFields) return columns;
  const essential = new Set([...view.model.table.primaryKey, ...view.nameFields().map(({ key }) => key)]);
  const ranked = columns.map((column, index) => {
    // Schemas tend to put what matters first.
    const earliness = 2 * (1 - index / columns.length);
    return { column, worth: earliness + (essential.has(column.key) ? 100 : worthOf(view, column)) };
  });
  const best = new Set(ranked.toSorted((a, b) => b.worth - a.worth).slice(0, chosen));
  return ranked.filter((entry) => best.has(entry)).map(({ column }) => column);
}

function worthOf(view: ModelView, column: Column): number {
  if (column.kind === 'method') return 3;
  const { type, ownLabel, nullable, choices } = column;
  if (bookkeeping.test(ownLabel) || ['json', 'array', 'uuid', 'other'].includes(type.kind)) {
    return view.parentLink(column) ? 1 : -3;
  }
  const isTelling = Boolean(choices) || describing.test(ownLabel) || view.parentLink(column) !== undefined;
  const byType = isDated(type) ? 1.5 : type.kind === 'text' ? 0.5 : isNumeric(type) ? 0 : -1;
  return (isTelling ? 2 : byType) + (nullable ? 0 : 0.5);
}
