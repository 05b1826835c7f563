import { familyOfType } from '../../query/operators.js';
import type { Filter } from '../../registry/model.js';
import type { ModelView } from '../../registry/view.js';
import { withOfferedFilters } from '../../service/offered-filters.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Mount } from '../mount.js';
import type { FieldMenu } from './menu-schemas.js';

/** The named filters that this user can use, each with the kind of term that it takes. */
export async function filterMenu(
  { ids }: Pick<Mount, 'ids'>,
  ctx: RequestContext,
  view: ModelView,
): Promise<FieldMenu['filters']> {
  const { filters } = await withOfferedFilters(ctx, view);
  return filters.map((filter) => ({ value: ids.hide(filter.name), ...inputOf(filter) }));
}

function inputOf(filter: Filter): Omit<FieldMenu['filters'][number], 'value'> {
  const { label } = filter;
  if (filter.kind === 'fixed') return { label, family: null };
  if (filter.kind === 'exact' && filter.link) return { label, family: 'record' };
  const { type, choices } = filter.kind === 'exact' ? filter.field : filter;
  return { label, family: choices ? 'choice' : familyOfType(type.element ?? type), choices };
}
