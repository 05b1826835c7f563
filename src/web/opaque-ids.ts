import { createHash } from 'node:crypto';
import type { AnyQuery } from '../query/schemas.js';
import { type KeyVisitor, mapKey, mapKeys } from '../query/walk.js';
import type { Models } from '../registry/models.js';
import type { Condition } from '../schema/condition.js';

/** Turns keys, also those in formulas, into what URLs and menus show, and back. Whatever is no id passes through `reveal` as it is. */
export interface Ids {
  hide(key: string): string;
  reveal(id: string): string;
  hideCondition(condition: Condition): Condition;
  hideQuery<T extends AnyQuery>(query: T): T;
  /** Takes input that has not been validated yet, and leaves its mistakes for validation to find. */
  revealQuery<T>(query: T): T;
}

const same = <T>(value: T): T => value;

export const readableIds: Ids = { hide: same, reveal: same, hideCondition: same, hideQuery: same, revealQuery: same };

// Each name in a key has its own id, so a key that is relative to a relation needs no context. A sort key keeps its `-`.
const names = /(?!^-)[^.+]+/g;

export function opaqueIds(currentModels: () => Models): Ids {
  const dictionaries = new WeakMap<Models, Dictionary>();
  const translating = (direction: keyof Dictionary): KeyVisitor => {
    const translationOf = (name: string): string | undefined => {
      const models = currentModels();
      const dictionary = dictionaries.get(models) ?? dictionaryOf(models);
      dictionaries.set(models, dictionary);
      return dictionary[direction].get(name);
    };
    return {
      rename: ({ key }) => key.replaceAll(names, (name) => translationOf(name) ?? name),
      isOwnKey: ({ key }) => key.match(names)?.every(translationOf) ?? false,
    };
  };
  const [hiding, revealing] = [translating('idOf'), translating('nameOf')];
  return {
    hide: (key) => mapKey(key, hiding),
    reveal: (id) => mapKey(id, revealing),
    hideCondition: (condition) => mapKeys(condition, hiding),
    hideQuery: (query) => mapKeys(query, hiding),
    revealQuery: (query) => mapKeys(query, revealing),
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

/** Ids stand in URLs that people keep, so this must never change. The letter makes it a bare key of the text syntax. */
function idOf(name: string): string {
  return `k${createHash('sha256').update(`appsearch:${name}`).digest('hex').slice(0, 11)}`;
}
