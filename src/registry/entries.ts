import { capitalized, wordsOf } from '../schema/labels.js';
import { didYouMean } from '../schema/nearest.js';
import type { Path } from '../schema/relations.js';
import type { Table } from '../schema/table.js';
import type { ConfigurationErrorFactory } from './configuration-error.js';
import type { Field, Link, Method } from './field.js';
import type { Graph } from './graph.js';
import { endOf, fieldOver, labelAlong, prefixed, resolveKey, resolveLink } from './paths.js';

/** One entry of `searchFields` or `displayFields`, with the keys of the objects around it in front. */
export interface Entry {
  readonly key: string;
  readonly label?: string;
}

export function flatten(
  entries: readonly unknown[],
  configurationError: ConfigurationErrorFactory,
  prefix = '',
): Entry[] {
  return entries.flatMap((entry): Entry[] => {
    if (typeof entry === 'string') return [{ key: prefix + entry }];
    if (Array.isArray(entry)) {
      const [label, names] = entry;
      const columns: unknown[] = [names].flat();
      if (entry.length === 2 && typeof label === 'string' && columns.every((name) => typeof name === 'string')) {
        return [{ key: prefix + columns.join('+'), label }];
      }
    } else if (typeof entry === 'object' && entry !== null && Object.values(entry).every(Array.isArray)) {
      return Object.entries(entry).flatMap(([name, inner]) => flatten(inner, configurationError, `${prefix}${name}.`));
    }
    throw configurationError(`${JSON.stringify(entry)} must be a name, a [label, name] pair or { relation: [names] }.`);
  });
}

export function requireKey(
  graph: Graph,
  root: Table,
  key: string,
  configurationError: ConfigurationErrorFactory,
): Field | Link {
  const found = resolveKey(graph, root, key);
  if (found) return found;
  const segments = key.split(/\.|__/);
  let reached = segments.length - 1;
  while (reached > 0 && !resolveLink(graph, root, segments.slice(0, reached).join('.'))) reached--;
  const table = resolveLink(graph, root, segments.slice(0, reached).join('.'))?.target ?? root;
  const { attributes, relations } = graph.nodeOf(table);
  const names = [...attributes.keys(), ...relations.map((relation) => relation.name)];
  const name = segments[reached]?.split('+').find((part) => !names.includes(part)) ?? segments[reached] ?? key;
  const leadingThere = relations.filter(({ target }) => target.key === name).map((relation) => relation.name);
  if (leadingThere.length > 1) {
    throw configurationError(`several relations lead to "${name}". Name one of them: ${leadingThere.join(', ')}.`);
  }
  if (names.includes(name)) throw configurationError(`"${name}" in "${key}" is not a relation of "${table.key}".`);
  const where = name === key ? '' : ` (in "${key}")`;
  throw configurationError(`"${table.key}" has no field or relation "${name}"${where}.${didYouMean(name, names)}`);
}

export function requireField(
  graph: Graph,
  root: Table,
  key: string,
  configurationError: ConfigurationErrorFactory,
): Field {
  const found = requireKey(graph, root, key, configurationError);
  if (found.kind === 'link')
    throw configurationError(`"${key}" is a relation. Name one of its fields, as in "${key}.name".`);
  return found;
}

/** The fields of the table at the end of a path that may be offered without anyone having named them. */
export function defaultFields(graph: Graph, root: Table, path: Path = []): Field[] {
  const { attributes, hidden } = graph.nodeOf(endOf(root, path));
  return [...attributes.values()]
    .filter(({ name }) => !hidden.has(name))
    .map((attribute) => fieldOver(graph, root, path, [{ path, attribute }]));
}

/** A related field is labelled with its model's name. Where two would share a label, their relations' names serve. */
export function labelled<T extends Field | Link | Method>(graph: Graph, found: readonly [Entry, T][]): T[] {
  const byModel = found.map(([{ label }, item]) => {
    const relation = item.kind === 'field' ? item.path.at(-1) : undefined;
    if (label !== undefined || item.kind !== 'field' || !relation) return label ?? item.label;
    return prefixed([graph.nodeOf(relation.target).singular], item.ownLabel);
  });
  const shared = new Set(byModel.filter((label, index) => byModel.indexOf(label) !== index));
  const items = found.map(([entry, item], index): T => {
    const label = byModel[index] ?? item.label;
    if (item.kind !== 'field') return { ...item, label };
    const ownLabel = entry.label ?? item.ownLabel;
    return { ...item, ownLabel, label: shared.has(label) ? labelAlong(item.path, ownLabel) : label };
  });
  return [...new Map(items.map((item) => [item.key, item])).values()];
}

export function methodNamed(key: string): Method {
  return { kind: 'method', key, label: capitalized(wordsOf(key)) };
}
