import { familyOfType } from '../../query/operators.js';
import type { Filter } from '../../registry/model.js';
import type { ModelView } from '../../registry/view.js';
import type { TypeKind } from '../../schema/column-type.js';
import { SearchError } from '../../schema/errors.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Mount } from '../mount.js';
import type { FieldMenu } from './menu-schemas.js';

/** A valid term of each type that "1" is none of. */
const sampleTerms: Partial<Record<TypeKind, string>> = {
  date: '2000-01-01',
  timestamp: '2000-01-01',
  instant: '2000-01-01',
  time: '12:00',
  interval: 'P1D',
  uuid: '00000000-0000-0000-0000-000000000000',
};

/** The named filters that this user can use. One whose condition names a denied field is left out. */
export async function filterMenu(
  { ids }: Pick<Mount, 'ids'>,
  ctx: RequestContext,
  view: ModelView,
): Promise<FieldMenu['filters']> {
  const mayDeny =
    ctx.identity !== undefined ||
    view.graph.registered.some(({ guards }) => guards.some((guard) => guard.hasPermission ?? guard.hasFieldPermission));
  const denied = await Promise.all(view.filters.map((filter) => mayDeny && isDenied(ctx, view, filter)));
  return view.filters
    .filter((_filter, index) => !denied[index])
    .map((filter) => ({ value: ids.hide(filter.name), ...inputOf(filter) }));
}

/** Which fields a `prepare` hook names shows only in what it returns, so it is tried with a sample term. */
async function isDenied(ctx: RequestContext, { model }: ModelView, filter: Filter): Promise<boolean> {
  if (filter.kind === 'exact') return false;
  const value =
    filter.kind === 'fixed' ? undefined : (filter.choices?.[0]?.value ?? sampleTerms[filter.type.kind] ?? '1');
  return ctx.check({ model: model.key, where: { filter: filter.name, value } }).then(
    () => false,
    // A hook may well refuse the sample, and still serve what people type.
    (error) => error instanceof SearchError && error.errors.some(({ code }) => code === 'unknown_field'),
  );
}

function inputOf(filter: Filter): Omit<FieldMenu['filters'][number], 'value'> {
  const { label } = filter;
  if (filter.kind === 'fixed') return { label, family: null };
  if (filter.kind === 'exact' && filter.link) return { label, family: 'record' };
  const { type, choices } = filter.kind === 'exact' ? filter.field : filter;
  return { label, family: choices ? 'choice' : familyOfType(type.element ?? type), choices };
}
