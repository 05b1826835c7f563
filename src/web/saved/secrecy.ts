import type { Query } from '../../query/schemas.js';
import { resolveKey } from '../../registry/paths.js';
import type { ModelView } from '../../registry/view.js';
import type { Condition } from '../../schema/condition.js';

/**
 * Whether the query names something that is there but denied to this reader, who would learn of it and of its terms.
 * A key that leads nowhere gives nothing away, unless it gets there through something denied.
 */
export function namesDenied(
  { model, graph, permissions, filters }: ModelView,
  { where, sort = [], columns = [] }: Query,
): boolean {
  const isDenied = (key: string): boolean =>
    [...key.matchAll(/\.|\+|__|$/g)].some(({ index }) => {
      const start = key.slice(0, index);
      const item = resolveKey(graph, model.table, start);
      return item
        ? !permissions.allows(model.table, item)
        : isMethod(start) && !permissions.allowsKey(model.table, start);
    });
  const isMethod = (key: string): boolean => model.displayFields.some((column) => column.key === key);
  const has = (list: ModelView['filters'], name: string): boolean => list.some((filter) => filter.name === name);

  const holdsDenied = (condition: Condition | undefined, prefix: string): boolean => {
    if (!condition) return false;
    if ('and' in condition) return condition.and.some((part) => holdsDenied(part, prefix));
    if ('or' in condition) return condition.or.some((part) => holdsDenied(part, prefix));
    if ('not' in condition) return holdsDenied(condition.not, prefix);
    if ('filter' in condition) return has(model.filters, condition.filter) && !has(filters, condition.filter);
    if ('relation' in condition) {
      return isDenied(prefix + condition.relation) || holdsDenied(condition.where, `${prefix}${condition.relation}.`);
    }
    const { field, value } = condition;
    return (
      isDenied(prefix + field) || (typeof value === 'object' && 'field' in value && isDenied(prefix + value.field))
    );
  };
  return holdsDenied(where, '') || [...columns, ...sort.map((key) => key.replace(/^-/, ''))].some(isDenied);
}
