import { type ColumnType, hasKeys } from '../schema/column-type.js';
import { capitalized, columnWords, uncapitalized, wordsOf } from '../schema/labels.js';
import { nounOf } from '../schema/relation-labels.js';
import { isMany, type Path, preferDeclared, type Relation } from '../schema/relations.js';
import type { Table } from '../schema/table.js';
import type { Attribute, Choice, Field, Link, Source } from './field.js';
import type { Graph, Node } from './graph.js';

const jsonType: ColumnType = { kind: 'json', native: '' };
// A plus joins columns. The others cannot be sent to a database.
const notInJsonKey = /[+\0\p{Surrogate}]/u;

export function keyOfPath(path: Path): string {
  return path.map((relation) => relation.name).join('.');
}

export function keyOfSource({ path, attribute }: Source, from = 0): string {
  return [...path.slice(from).map((relation) => relation.name), attribute.name, ...(attribute.jsonPath ?? [])].join(
    '.',
  );
}

/** The table that a path from `root` ends at. */
export function endOf(root: Table, path: Path): Table {
  return path.at(-1)?.target ?? root;
}

/** What a key names, starting at the end of `within`. It knows the catalog only: not what is declared or permitted. */
export function resolveKey(graph: Graph, root: Table, key: string, within: Path = []): Field | Link | undefined {
  return findField(graph, root, key, within) ?? resolveLink(graph, root, key, within);
}

export function resolveLink(graph: Graph, root: Table, key: string, within: Path = []): Link | undefined {
  const node = graph.nodeOf(endOf(root, within));
  const whole = relationNamed(node, key);
  if (whole) return linkOver([...within, whole]);
  for (const [head, rest] of splits(key)) {
    const relation = relationNamed(node, head);
    const link = relation && resolveLink(graph, root, rest, [...within, relation]);
    if (link) return link;
  }
  return undefined;
}

function findField(graph: Graph, root: Table, key: string, path: Path): Field | undefined {
  const node = graph.nodeOf(endOf(root, path));
  const whole = node.attributes.get(key);
  if (whole) return fieldOver(graph, root, path, [{ path, attribute: whole }]);

  for (const [head, rest] of splits(key)) {
    const relation = relationNamed(node, head);
    const field = relation && findField(graph, root, rest, [...path, relation]);
    if (field) return field;
    const holder = node.attributes.get(head);
    // After a dot, two underscores are part of a key: `data.Region__c`.
    const jsonPath = rest.split(rest.includes('.') || key[head.length] === '.' ? '.' : '__');
    if (holder && hasKeys(holder.type) && !jsonPath.includes('') && !notInJsonKey.test(rest)) {
      const attribute: Attribute = {
        name: holder.name,
        type: { ...jsonType, holder: holder.type.native },
        nullable: true,
        jsonPath,
      };
      return fieldOver(graph, root, path, [{ path, attribute }]);
    }
  }

  if (!key.includes('+')) return undefined;
  const parts = key.split('+').map((part) => findField(graph, root, part, path));
  if (!parts.every((part) => part !== undefined)) return undefined;
  return fieldOver(graph, root, path, parts.flatMap((part) => part.sources) as [Source, ...Source[]]);
}

/** Every way to cut a key in two at a dot, or at Django's `__`. */
function splits(key: string): [head: string, rest: string][] {
  return [...key.matchAll(/\.|__/g)].map(({ index, 0: mark }) => [key.slice(0, index), key.slice(index + mark.length)]);
}

function relationNamed({ relations }: Node, name: string): Relation | undefined {
  const named =
    relations.find((relation) => relation.name === name) ?? relations.find(({ aliases }) => aliases.includes(name));
  if (named) return named;
  const leadingThere = preferDeclared(relations.filter(({ target }) => target.key === name));
  return leadingThere.length === 1 ? leadingThere[0] : undefined;
}

export function linkOver(path: Path): Link {
  const relation = path.at(-1) as Relation;
  const { singular, plural } = nounOf(relation);
  const ownName = relation.many ? plural : singular;
  return {
    kind: 'link',
    key: keyOfPath(path),
    label: labelAlong(path.slice(0, -1), ownName),
    singular,
    plural,
    path,
    target: relation.target,
    many: isMany(path),
  };
}

/** "Owner group name": a label behind the names of the relations that lead to it. */
export function labelAlong(path: Path, label: string): string {
  // A generic relation has its own name in front of its target's: `subject.cars`.
  const wordsFor = (relation: Relation): string[] => [
    ...(relation.configured ? relation.name.split('.').slice(0, -1).map(wordsOf) : []),
    nounOf(relation).singular,
  ];
  return prefixed(path.flatMap(wordsFor), label);
}

/** The label behind the given words, without saying any twice: "Album ID" and "Invoice line total", not "Album album ID". */
export function prefixed(prefixes: readonly string[], label: string): string {
  const parts = [...prefixes, prefixes.length > 0 ? uncapitalized(label) : label];
  const isRepeated = (words: string, index: number): boolean => {
    const [own, next] = [words.toLowerCase(), parts[index + 1]?.toLowerCase() ?? ''];
    // The same relation twice is two steps: a manager's manager.
    return next.startsWith(`${own} `) || (next === own && index === prefixes.length - 1);
  };
  return capitalized(parts.filter((words, index) => !isRepeated(words, index)).join(' '));
}

export function fieldOver(graph: Graph, root: Table, path: Path, sources: Field['sources']): Field {
  const [first] = sources;
  const { attribute } = first;
  const key = [...path.map(({ name }) => name), sources.map((source) => keyOfSource(source, path.length)).join('+')];
  const own = graph.nodeOf(endOf(root, first.path));
  const configured = <T>(pick: (node: Node) => Readonly<Record<string, T>> | undefined): T | undefined => {
    const entry = (node: Node, name: string): T | undefined => {
      const entries = pick(node);
      return entries && Object.hasOwn(entries, name) ? entries[name] : undefined;
    };
    return entry(graph.nodeOf(root), key.join('.')) ?? entry(own, key.at(-1) ?? '');
  };
  const wordsFor = (source: Source): string =>
    source.path.length > path.length || source.attribute.jsonPath
      ? wordsOf(keyOfSource(source, path.length))
      : columnWords(endOf(root, path), source.attribute.name);
  const ownLabel = capitalized(
    configured((node) => node.configuration?.computedFields)?.label ??
      graph.labelOf(own.table, key.at(-1) ?? '') ??
      sources.map(wordsFor).join(' or '),
  );
  const labels = configured((node) => node.configuration?.choices);
  return {
    kind: 'field',
    key: key.join('.'),
    label: labelAlong(path, ownLabel),
    ownLabel,
    path,
    sources,
    type: attribute.type,
    nullable: sources.some((source) => source.attribute.nullable || source.path.length > 0),
    many: sources.some((source) => isMany(source.path)),
    choices: choicesOf(attribute.type, labels),
    description:
      configured((node) => node.configuration?.descriptions) ??
      own.table.columns.find((column) => column === attribute)?.comment,
  };
}

export function choicesOf(type: ColumnType, labels?: Readonly<Record<string, string>>): Choice[] | undefined {
  const values = (type.element ?? type).values ?? (labels && Object.keys(labels));
  return values?.map((value) => ({
    value,
    label: (labels && Object.hasOwn(labels, value) && labels[value]) || capitalized(value.replaceAll('_', ' ')),
  }));
}
