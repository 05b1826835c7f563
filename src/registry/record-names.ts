import { configurationErrorsFor } from './configuration-error.js';
import { flatten } from './entries.js';
import type { Field, Link } from './field.js';
import type { Graph, Node } from './graph.js';
import type { Filter, Model } from './model.js';
import { endOf, fieldOver, linkOver } from './paths.js';
import type { Permissions } from './permissions.js';

/** The parts of a `ModelView` that decide what a record is called. */
interface Viewer {
  readonly graph: Graph;
  readonly model: Model;
  readonly permissions: Permissions;
  readonly filters: readonly Filter[];
  column(key: string): unknown;
}

/** The fields that name the record at the end of `link`, or the model's own, as far as this user may see them. */
export function nameFieldsOf(view: Viewer, link?: Link): Field[] {
  const { graph, model, permissions } = view;
  const path = link?.path ?? [];
  const node = graph.nodeOf(endOf(model.table, path));
  const { configuration, attributes } = node;
  const permitted = (name: string): Field[] => {
    const attribute = attributes.get(name);
    const field = attribute && fieldOver(graph, model.table, path, [{ path, attribute }]);
    return field && permissions.allows(model.table, field) ? [field] : [];
  };
  if (configuration?.nameFields) return configuration.nameFields.flatMap(permitted);

  // A name that the developer has offered nowhere is not shown, however usual it is.
  const isFiltered = link && view.filters.some((filter) => 'link' in filter && filter.link?.key === link.key);
  for (const names of node.nameCandidates) {
    const fields = names.flatMap((name) =>
      permitted(name).filter(({ key }) => isFiltered || model.open || view.column(key) || offersItself(node, name)),
    );
    if (fields.length === names.length) return fields;
  }
  return [];
}

/** Whether the table's own model offers a column that is not hidden, so that the user could search for it there. */
function offersItself({ table, configuration }: Node, name: string): boolean {
  if (!configuration || configuration.guardOnly === true) return false;
  const { searchFields, displayFields } = configuration;
  if (!searchFields || !displayFields) return true;
  const entries = flatten([...searchFields, ...displayFields], configurationErrorsFor(table, 'searchFields'));
  return entries.some(({ key }) => key.split('+').includes(name));
}

/** The to-one relation whose foreign key this field is. A record's own primary key stands for no other record. */
export function parentLinkOf({ graph, model, permissions }: Viewer, { path, sources, many }: Field): Link | undefined {
  const [{ attribute }, ...more] = sources;
  const { table, relations } = graph.nodeOf(endOf(model.table, path));
  if (many || more.length > 0 || table.primaryKey.join() === attribute.name) return undefined;
  const relation = relations.find(
    ({ many: toMany, steps: [step] }) => !toMany && step?.near.join() === attribute.name && !step.generic,
  );
  const link = relation && linkOver([...path, relation]);
  return link && permissions.allows(model.table, link) ? link : undefined;
}
