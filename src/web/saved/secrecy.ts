import type { AnyQuery } from '../../query/schemas.js';
import { type KeyUse, keysIn } from '../../query/walk.js';
import { resolveKey } from '../../registry/paths.js';
import type { ModelView } from '../../registry/view.js';

/**
 * Whether the query names something that is there but denied to this reader, who would learn of it and of its terms.
 * A key that leads nowhere gives nothing away, unless it gets there through something denied.
 */
export function namesDenied({ model, graph, permissions, filters }: ModelView, query: AnyQuery): boolean {
  const wholeKey = ({ within, key }: KeyUse): string => [...within, key].join('.');
  const isMethod = (key: string): boolean => model.displayFields.some((column) => column.key === key);
  const passesDenied = (key: string): boolean =>
    [...key.matchAll(/\.|\+|__|$/g)].some(({ index }) => {
      const start = key.slice(0, index);
      const item = resolveKey(graph, model.table, start);
      return item
        ? !permissions.allows(model.table, item)
        : isMethod(start) && !permissions.allowsKey(model.table, start);
    });
  const has = (list: ModelView['filters'], name: string): boolean => list.some((filter) => filter.name === name);

  const isOwnKey = (use: KeyUse): boolean => resolveKey(graph, model.table, wholeKey(use)) !== undefined;
  return keysIn(query, isOwnKey).some((use) => {
    if (use.kind === 'filter') return has(model.filters, use.key) && !has(filters, use.key);
    return use.kind !== 'model' && passesDenied(wholeKey(use));
  });
}
