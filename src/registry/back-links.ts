// A record's page links to "all its comments" as a search of the comments. That search has to name the record,
// also where the comments' model does not declare the way back.

import type { Relation, Step } from '../schema/relations.js';
import type { Table } from '../schema/table.js';
import type { Field } from './field.js';
import type { Graph } from './graph.js';
import type { Model } from './model.js';
import type { Models } from './models.js';
import { linkOver } from './paths.js';
import { keyedFor } from './permissions.js';
import type { ModelView } from './view.js';

/** The view, in which a condition may also name the primary key of a model whose records list this one's: `cars.id`. */
export function withBackLinks(view: ModelView, models: Models): ModelView {
  const { graph, model, permissions } = view;
  if (model.open) return view;
  const isBackLink = ({ path: [back, ...further], sources: [{ attribute }, ...more] }: Field): boolean => {
    if (!back || further.length + more.length > 0 || !models.entryOf(back.target.key)) return false;
    const parent = models.get(back.target.key);
    if (!parent?.recordPage) return false;
    const listed = reverseOf(graph, model.table, back);
    return (
      listed?.many === true &&
      declares(parent, listed) &&
      permissions.allows(parent.table, linkOver([listed])) &&
      keyedFor(graph, parent, permissions).table.primaryKey.includes(attribute.name)
    );
  };
  const backLink = (key: string): Field | undefined => {
    const found = view.trusted.field(key);
    return found?.kind === 'field' && isBackLink(found) ? found : undefined;
  };
  return { ...view, field: (key, within) => view.field(key, within) ?? (within ? undefined : backLink(key)) };
}

/** Whether the model searches or displays anything behind one of its own relations. */
export function declares({ open, searchFields, displayFields }: Model, relation: Relation): boolean {
  const paths = [...searchFields, ...displayFields].flatMap((item) => {
    if (item.kind === 'method') return [];
    return item.kind === 'link' ? [item.path] : item.sources.map(({ path }) => path);
  });
  return open || paths.some(([first]) => first?.name === relation.name);
}

/** The relation that leads back from this one's target to `table`, over the same columns. */
export function reverseOf(graph: Graph, table: Table, { target, steps }: Relation): Relation | undefined {
  const starts = [table, ...steps.map((step) => step.table)];
  const undoes = (back: Step, place: number): boolean => {
    const index = steps.length - 1 - place;
    const { near, far, generic } = steps[index] as Step;
    const sameColumns = back.near.join() === far.join() && back.far.join() === near.join();
    return sameColumns && back.table.key === starts[index]?.key && back.generic?.value === generic?.value;
  };
  return graph
    .nodeOf(target)
    .relations.find((other) => other.steps.length === steps.length && other.steps.every(undoes));
}
