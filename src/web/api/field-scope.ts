import { resolveField } from '../../query/check-query.js';
import { t } from '../../query/messages.js';
import { quoted } from '../../query/schemas.js';
import { mayBeFormula } from '../../query/syntax/spelling.js';
import type { Field, Link } from '../../registry/field.js';
import type { Filter } from '../../registry/model.js';
import type { ModelView } from '../../registry/view.js';
import { SearchError, searchError } from '../../schema/errors.js';
import { didYouMean } from '../../schema/nearest.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Mount } from '../mount.js';
import type { Ids } from '../opaque-ids.js';

/**
 * Looks up keys and formulas as a client sends them: perhaps as opaque ids, and relative to the model or to the relation
 * `within`. Each `require…` throws a `SearchError` where its twin returns `undefined`.
 */
export interface FieldScope {
  readonly view: ModelView;
  readonly ids: Ids;
  readonly within?: Link;
  field(key: string): Field | Link | undefined;
  requireField(key: string): Field | Link;
  link(key: string): Link | undefined;
  requireLink(key: string): Link;
  filter(name: string): Filter | undefined;
  requireFilter(name: string): Filter;
  /** The scope of the conditions on a related list. */
  inside(link: Link): FieldScope;
}

const unknownMessages = { field: 'query.noField', relation: 'query.noRelation', filter: 'query.noFilter' } as const;

/** `relation` is a key from the model. With `isMeasure`, formulas are read as the measures of a summary. */
export function fieldScope(
  { ids }: Pick<Mount, 'ids'>,
  { service }: RequestContext,
  view: ModelView,
  relation = '',
  isMeasure = false,
): FieldScope {
  const unknown = (what: keyof typeof unknownMessages, key: string, known: readonly string[]): never => {
    const message = t(unknownMessages[what], { key: quoted(key), rows: view.model.plural });
    throw searchError('unknown_field', [what], message + didYouMean(key, known.map(ids.hide)));
  };
  const scopeAt = (within: Link | undefined, measure: boolean): FieldScope => {
    const keysOf = (items: readonly (Field | Link)[]): string[] => items.map((item) => relativeKey(item, within));
    const resolve = (key: string): Field | Link | undefined =>
      measure || mayBeFormula(key)
        ? resolveField(view, ids.reveal(key), service.settings, { within, measure })
        : view.field(ids.reveal(key), within);
    const scope: FieldScope = {
      view,
      ids,
      within,
      field(key) {
        try {
          return resolve(key);
        } catch (error) {
          if (error instanceof SearchError) return undefined;
          throw error;
        }
      },
      requireField: (key) => resolve(key) ?? unknown('field', key, keysOf(view.fields(within))),
      link: (key) => view.link(ids.reveal(key), within),
      requireLink: (key) => scope.link(key) ?? unknown('relation', key, keysOf(view.links(within))),
      filter: (name) => view.filters.find((filter) => filter.name === ids.reveal(name)),
      requireFilter: (name) =>
        scope.filter(name) ??
        unknown(
          'filter',
          name,
          // The others may be hidden from this user, which only `withOfferedFilters` can tell.
          view.filters.flatMap((filter) => (filter.kind === 'exact' ? filter.name : [])),
        ),
      inside: (link) => scopeAt(link, false),
    };
    return scope;
  };
  const root = scopeAt(undefined, isMeasure);
  return relation ? root.inside(root.requireLink(relation)) : root;
}

export function relativeKey({ key }: Field | Link, within?: Link): string {
  return within && key.startsWith(`${within.key}.`) ? key.slice(within.key.length + 1) : key;
}
