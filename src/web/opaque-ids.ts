import { createHash } from 'node:crypto';
import type { Query } from '../query/schemas.js';
import type { Models } from '../registry/models.js';
import type { Condition } from '../schema/condition.js';

/** Turns keys into what URLs and menus show, and back. Whatever is no id passes through `reveal` as it is. */
export interface Ids {
  hide(key: string): string;
  reveal(id: string): string;
  hideCondition(condition: Condition): Condition;
  hideQuery(query: Query): Query;
  /** Takes input that has not been validated yet, and leaves its mistakes for validation to find. */
  revealQuery<T>(query: T): T;
}

const same = <T>(value: T): T => value;

export const readableIds: Ids = { hide: same, reveal: same, hideCondition: same, hideQuery: same, revealQuery: same };

// Each name in a key has its own id, so a key that is relative to a relation needs no context. A sort key keeps its `-`.
const names = /(?!^-)[^.+]+/g;

export function opaqueIds(currentModels: () => Models): Ids {
  const dictionaries = new WeakMap<Models, Dictionary>();
  const translating = (direction: keyof Dictionary) => (key: string) => {
    const models = currentModels();
    const dictionary = dictionaries.get(models) ?? dictionaryOf(models);
    dictionaries.set(models, dictionary);
    return key.replaceAll(names, (name) => dictionary[direction].get(name) ?? name);
  };
  const [hide, reveal] = [translating('idOf'), translating('nameOf')];
  return {
    hide,
    reveal,
    hideCondition: (condition) => renamed(condition, hide),
    hideQuery: (query) => renamed(query, hide),
    revealQuery: (query) => renamed(query, reveal),
  };
}

interface Dictionary {
  readonly idOf: ReadonlyMap<string, string>;
  readonly nameOf: ReadonlyMap<string, string>;
}

function dictionaryOf({ graph, entries, get }: Models): Dictionary {
  const inCatalog = [...graph.catalog.tables.values()].flatMap((table) => {
    const { attributes, relations } = graph.nodeOf(table);
    return [table.key, ...attributes.keys(), ...relations.flatMap(({ name, aliases }) => [name, ...aliases])];
  });
  const configured = entries.flatMap(({ key, table }) => {
    const model = graph.nodeOf(table).configuration && get(key);
    if (!model) return [];
    const items = [...model.searchFields, ...model.displayFields];
    return [...items.map((item) => item.key), ...model.filters.map(({ name }) => name)];
  });
  const all = new Set([...inCatalog, ...configured].flatMap((key) => key.match(names) ?? []));
  const pairs = [...all].map((name) => [name, idOf(name)] as const);
  return { idOf: new Map(pairs), nameOf: new Map(pairs.map(([name, id]) => [id, name])) };
}

/** Ids stand in bookmarks, so this must never change. The letter makes it a bare key of the text syntax. */
function idOf(name: string): string {
  return `k${createHash('sha256').update(`appsearch:${name}`).digest('hex').slice(0, 11)}`;
}

const holdingKeys = new Set(['model', 'field', 'relation', 'filter', 'sort', 'columns', 'facets', 'histograms']);
const holdingConditions = new Set(['where', 'and', 'or', 'not', 'value']);
// Far deeper than validation lets a query be, and far from the end of the stack.
const deepest = 500;

function renamed<T>(node: T, rename: (key: string) => string, depth = 0): T {
  if (typeof node !== 'object' || node === null || depth > deepest) return node;
  if (Array.isArray(node)) return node.map((part) => renamed(part, rename, depth + 1)) as T;
  const asKey = (key: unknown): unknown => (typeof key === 'string' ? rename(key) : key);
  const entries = Object.entries(node).map(([name, value]) => {
    if (holdingKeys.has(name)) return [name, Array.isArray(value) ? value.map(asKey) : asKey(value)];
    return [name, holdingConditions.has(name) ? renamed(value, rename, depth + 1) : value];
  });
  return Object.fromEntries(entries);
}
