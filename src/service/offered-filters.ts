// Only the validation of a filter shows which fields it reads: a prepared one has no condition until it has a value.

import type { Filter } from '../registry/model.js';
import type { ModelView } from '../registry/view.js';
import type { TypeKind } from '../schema/column-type.js';
import type { Scalar } from '../schema/condition.js';
import { SearchError } from '../schema/errors.js';
import type { RequestContext } from './request-context.js';

const trialValues: Partial<Record<TypeKind, Scalar>> = {
  boolean: true,
  date: '2000-01-01',
  timestamp: '2000-01-01',
  instant: '2000-01-01',
  time: '12:00',
  interval: 'PT1H',
};

/** The view for a menu: without the fixed and prepared filters that read something which is denied to this user. */
export async function withOfferedFilters(ctx: RequestContext, view: ModelView): Promise<ModelView> {
  if (view.filters.length === 0 || !mayDenySomething(ctx)) return view;
  const filters: Filter[] = [];
  for (const filter of view.filters) {
    const where = { filter: filter.name, value: trialValueOf(filter) };
    if (filter.kind === 'exact' || !(await usesDeniedFilter(ctx, view, where))) filters.push(filter);
  }
  return { ...view, filters };
}

/** Whether the condition has a filter that exists, but not for this user. Any other fault in it is no concern here. */
export async function usesDeniedFilter(ctx: RequestContext, { model }: ModelView, where: unknown): Promise<boolean> {
  try {
    await ctx.check({ model: model.key, where });
    return false;
  } catch (error) {
    const nameAt = (path: readonly (string | number)[]): unknown =>
      path.reduce<unknown>((node, step) => Object(node)[step], { where });
    return (
      error instanceof SearchError &&
      error.errors.some(
        ({ code, path }) =>
          code === 'unknown_field' &&
          path.at(-1) === 'filter' &&
          model.filters.some(({ name }) => name === nameAt(path)),
      )
    );
  }
}

/** Where nobody is denied anything, `prepare` is spared a call with a value that nobody typed. */
function mayDenySomething({ service, identity }: RequestContext): boolean {
  const { registered, closedTables } = service.models.graph;
  const guarded = registered.some(({ guards }) =>
    guards.some((guard) => guard.hasPermission || guard.hasFieldPermission),
  );
  return guarded || identity !== undefined || [...closedTables].length > 0;
}

function trialValueOf(filter: Filter): Scalar | undefined {
  return filter.kind === 'prepared' ? (filter.choices?.[0]?.value ?? trialValues[filter.type.kind] ?? '1') : undefined;
}
