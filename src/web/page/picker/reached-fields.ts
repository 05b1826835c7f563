import { defaultFields } from '../../../registry/entries.js';
import type { Field, Link } from '../../../registry/field.js';
import type { Node } from '../../../registry/graph.js';
import { keyOfPath } from '../../../registry/paths.js';
import type { ModelView } from '../../../registry/view.js';
import { isDated, isNumeric } from '../../../schema/column-type.js';
import type { Relation } from '../../../schema/relations.js';
import { type Words, wordsIn } from './ranking.js';

/** What the picker knows of a field before it has been looked up for this user. */
export interface FieldOutline {
  /** Relative to the relation that it lies behind. */
  readonly key: string;
  readonly words: Words;
  /** `quantity` is a number worth adding up, and `name` names its record. */
  readonly role: 'primaryKey' | 'foreignKey' | 'name' | 'quantity' | 'date' | 'opaque' | 'other';
  /** For a foreign key. */
  readonly relation?: Relation;
}

// A search compares thousands of fields at every keystroke, and a table's are the same along every path.
const outlines = new WeakMap<Node, readonly FieldOutline[]>();

/** Gives the function that lists the fields directly behind a relation, or the model's own. */
export function outlinesIn(view: ModelView): (link?: Link) => readonly FieldOutline[] {
  const { graph, model } = view;
  const declared = new Map<string, Field[]>();
  for (const field of model.open ? [] : view.fields()) {
    const key = keyOfPath(field.path);
    if (field.kind === 'field') declared.set(key, [...(declared.get(key) ?? []), field]);
  }
  return (link) => {
    const node = graph.nodeOf(link?.target ?? model.table);
    if (!model.open) return (declared.get(link?.key ?? '') ?? []).map((field) => outlineOf(node, field));
    const known = outlines.get(node) ?? defaultFields(graph, node.table).map((field) => outlineOf(node, field));
    outlines.set(node, known);
    return known;
  };
}

function outlineOf({ table, relations, nameCandidates }: Node, field: Field): FieldOutline {
  const { type, path, sources, choices, ownLabel } = field;
  const name = sources.length === 1 && !sources[0].attribute.jsonPath ? sources[0].attribute.name : '';
  const outline = { key: field.key.slice(path.length > 0 ? keyOfPath(path).length + 1 : 0), words: wordsIn(ownLabel) };
  const relation = relations.find(({ many, steps: [step] }) => !many && step?.near.join() === name && !step.generic);
  if (table.primaryKey.join() === name) return { ...outline, role: 'primaryKey' };
  if (relation) return { ...outline, role: 'foreignKey', relation };
  if (nameCandidates[0]?.includes(name)) return { ...outline, role: 'name' };
  if (type.kind === 'binary' || type.kind === 'tsvector') return { ...outline, role: 'opaque' };
  if (name !== '' && isDated(type)) return { ...outline, role: 'date' };
  const isQuantity = name !== '' && isNumeric(type) && !choices && outline.words.at(-1) !== 'id';
  return { ...outline, role: isQuantity ? 'quantity' : 'other' };
}
