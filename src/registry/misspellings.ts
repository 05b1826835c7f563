import { spacedName } from '../schema/labels.js';
import { nearest } from '../schema/nearest.js';

/** The hooks of a model that decide who sees what. */
export const modelGuards = ['hasPermission', 'hasFieldPermission', 'getQueryset'] as const;

/** Names that other frameworks, or a faulty memory, give to each guard. They may also be a class's own helpers. */
const lookalikes: Readonly<Record<string, RegExp>> = {
  getQueryset: /^(get|filter|base|default|narrow)?(query(set|builder)?|scope)$|^(where|getrows)$/,
  hasPermission:
    /^(user)?(has|check|get)?(view|module|model|search)?(perms?|permissions?|access)$|^(canview|authori[sz]e)$/,
  hasFieldPermission: /^(user)?(has|check|get)?(field|column)(perms?|permissions?|access)$/,
  getDatabaseIdentity: /^(get)?(db|database)?(identity|role)$/,
};

/** The guard that `name` is a misspelling of: `getQeuryset`, `has_permission`. */
export function misspeltGuard(name: string, guards: readonly string[]): string | undefined {
  // `getQueryKey` is only two letters away, but is spelt as its author meant it.
  if (guards.includes(name) || /^getQuery(?!S[et])[A-Z][a-z]+$/.test(name)) return undefined;
  // Two letters that changed places count as two edits, so more are allowed where the letters are nearly the same.
  const sorted = (text: string): string => [...text.toLowerCase()].sort().join('');
  const shuffled = guards.filter((guard) => nearest(sorted(name), [sorted(guard)], 1));
  return nearest(name, guards, 2) ?? nearest(name, shuffled, 4);
}

/** The guard that `name` may have been meant as, though it is no mere misspelling: `queryset`, `hasPerm`. */
export function resembledGuard(name: string, guards: readonly string[]): string | undefined {
  const bare = spacedName(name).replaceAll(' ', '');
  return guards.find((guard) => lookalikes[guard]?.test(bare));
}

/** The names of an object's properties and methods, with those that it inherits. */
export function memberNames(object: object | null): string[] {
  if (object === null || object === Object.prototype || object === Function.prototype) return [];
  const own = Object.getOwnPropertyNames(object).filter((name) => name !== 'constructor');
  return [...new Set([...own, ...memberNames(Object.getPrototypeOf(object))])];
}

/** Whether another of the object's methods reads `this.name`, which makes that member a helper and no slip. */
export function isUsedByItsOwner(object: object, name: string): boolean {
  return memberNames(object).some((member) => {
    const method = member === name ? undefined : ownValue(object, member);
    const read = typeof method === 'function' ? String(method).match(/(?<=this\.)[\w$]+/g) : undefined;
    return read?.includes(name);
  });
}

/** A member's value, or its getter, which is not run. */
export function ownValue(object: object | null, name: string): unknown {
  const found = object && Object.getOwnPropertyDescriptor(object, name);
  return found ? (found.get ?? found.value) : object && ownValue(Object.getPrototypeOf(object), name);
}
