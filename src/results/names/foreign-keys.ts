import { isSortable } from '../../query/check-query.js';
import type { Search } from '../../query/search.js';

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
  const { view } = search;
  const keys = new Set(search.columns.map(({ key }) => key));
  const columns = search.columns.flatMap((column) => {
    const parent = column.kind === 'field' && view.parentLink(column);
    return [column, ...(parent ? view.nameFields(parent).filter(({ key }) => !keys.has(key)) : [])];
  });
  return { ...sortedByNames(search), columns };
}
