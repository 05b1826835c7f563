import { isSortable } from '../../query/check-query.js';
import type { Search } from '../../query/search.js';
import type { Field, Method } from '../../registry/field.js';

/**
 * Sorts a foreign key as the page shows it, by the name of its record: `-make_id` becomes `-make.name, -make_id`.
 * Gives the search itself where that changes nothing.
 */
export function sortedByNames(search: Search): Search {
  const { view } = search;
  const sort = search.sort.flatMap((key) => {
    const parent = view.parentLink(key.field);
    const names = parent ? view.nameFields(parent).filter(isSortable) : [];
    return [...names.map((field) => ({ ...key, field })), key];
  });
  return sort.length > search.sort.length ? { ...search, sort } : search;
}

/** For an export of what the page shows: sorted by names, and with `make.name` beside `make_id`. */
export function withNameColumns(search: Search): Search {
  const { view, columns, grouping } = search;
  const namesOf = (column: Field | Method): Field[] => {
    const parent = column.kind === 'field' && view.parentLink(column);
    return parent ? view.nameFields(parent).filter((name) => !columns.some(({ key }) => key === name.key)) : [];
  };
  if (!grouping)
    return { ...sortedByNames(search), columns: columns.flatMap((column) => [column, ...namesOf(column)]) };
  // A key has one name, so grouping by both splits no group. `having` and `sort` know the keys by their places.
  const keys = [...grouping.keys, ...grouping.keys.flatMap(namesOf)];
  return { ...search, grouping: { ...grouping, keys }, columns: [...keys, ...grouping.measures] };
}
