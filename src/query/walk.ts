// The one walk over a query as it is written. `nodes.ts` walks a validated one.

import type { Condition } from '../schema/condition.js';
import { SearchError } from '../schema/errors.js';
import type { FormulaSyntax } from '../schema/formula.js';
import type { AnyQuery } from './schemas.js';
import { parseFormula } from './syntax/parse.js';
import { printFormula } from './syntax/print.js';
import { longestFormula, mayBeFormula } from './syntax/spelling.js';

/** One place where a query names something of its model. */
export interface KeyUse {
  readonly kind: 'model' | 'field' | 'relation' | 'filter';
  readonly key: string;
  /** The relations around it, outermost first. `name` in `any(owners: name = "Ada")` is within `['owners']`. */
  readonly within: readonly string[];
}

export interface KeyVisitor {
  /** Gives the key to put in its place. */
  rename(use: KeyUse): string;
  /** Whether a text that could be a formula is a field's own key, such as a column named `sum(x)`. */
  isOwnKey?(use: KeyUse): boolean;
}

type PropertyOf<Union> = Union extends unknown ? keyof Union : never;
type Role = KeyUse['kind'] | 'sort key' | 'condition' | 'related condition' | 'value' | 'no key';

/** What each property holds. The compiler demands an entry for every property that a query or a condition can have. */
const roles: Readonly<Record<keyof AnyQuery | PropertyOf<Condition>, Role>> = {
  model: 'model',
  where: 'related condition',
  q: 'no key',
  sort: 'sort key',
  limit: 'no key',
  cursor: 'no key',
  count: 'no key',
  timeZone: 'no key',
  columns: 'field',
  facets: 'field',
  histograms: 'field',
  groupBy: 'field',
  measures: 'field',
  having: 'condition',
  and: 'condition',
  or: 'condition',
  not: 'condition',
  field: 'field',
  op: 'no key',
  value: 'value',
  relation: 'relation',
  match: 'no key',
  filter: 'filter',
};

/** Far deeper than validation lets a query be, and far from the end of the stack. */
const deepest = 500;

interface Walk extends KeyVisitor {
  readonly within: readonly string[];
  readonly depth: number;
}

/**
 * A copy of a query or a condition with every key renamed, also those inside formulas.
 * It takes input that has not been validated, and leaves its mistakes for validation to find.
 */
export function mapKeys<T>(node: T, visitor: KeyVisitor): T {
  return mapNode(node, { ...visitor, within: [], depth: 0 });
}

/** Every key that a query or a condition names, also inside formulas. */
export function keysIn(node: AnyQuery | Condition, isOwnKey?: KeyVisitor['isOwnKey']): KeyUse[] {
  const uses: KeyUse[] = [];
  const rename = (use: KeyUse): string => {
    uses.push(use);
    return use.key;
  };
  mapKeys(node, { rename, isOwnKey });
  return uses;
}

/** `mapKeys` for one key or formula, which may have the `-` of a sort key in front. */
export function mapKey(text: string, visitor: KeyVisitor): string {
  return mapSortKey(text, { ...visitor, within: [], depth: 0 });
}

function mapNode<T>(node: T, outer: Walk): T {
  if (typeof node !== 'object' || node === null || outer.depth > deepest) return node;
  const walk = { ...outer, depth: outer.depth + 1 };
  if (Array.isArray(node)) return node.map((part) => mapNode(part, walk)) as T;
  const { relation } = node as { relation?: unknown };
  const entries = Object.entries(node).map(([name, value]) => {
    const role = Object.hasOwn(roles, name) ? roles[name as keyof typeof roles] : 'no key';
    return [name, mapProperty(role, value, role === 'related condition' ? behind(relation, walk) : walk)];
  });
  return Object.fromEntries(entries);
}

function mapProperty(role: Role, value: unknown, walk: Walk): unknown {
  const each = (map: (key: string) => string): unknown => {
    const one = (key: unknown): unknown => (typeof key === 'string' ? map(key) : key);
    return Array.isArray(value) ? value.map(one) : one(value);
  };
  switch (role) {
    case 'model':
    case 'relation':
    case 'filter':
      return each((key) => walk.rename({ kind: role, key, within: walk.within }));
    case 'field':
      return each((key) => mapField(key, walk));
    case 'sort key':
      return each((key) => mapSortKey(key, walk));
    case 'condition':
    case 'related condition':
    case 'value':
      return mapNode(value, walk);
    case 'no key':
      return value;
  }
}

function mapSortKey(key: string, walk: Walk): string {
  return key.startsWith('-') ? `-${mapField(key.slice(1), walk)}` : mapField(key, walk);
}

function mapField(key: string, walk: Walk): string {
  const use: KeyUse = { kind: 'field', key, within: walk.within };
  const formula = mayBeFormula(key) && !walk.isOwnKey?.(use) ? formulaIn(key) : undefined;
  if (!formula) return walk.rename(use);
  const mapped = mapFormula(formula, walk);
  // A formula is a key of the reply, so it keeps its spelling where nothing in it has changed.
  return JSON.stringify(mapped) === JSON.stringify(formula) ? key : printFormula(mapped);
}

function mapFormula(formula: FormulaSyntax, walk: Walk): FormulaSyntax {
  const { within } = walk;
  switch (formula.kind) {
    case 'key':
      return { ...formula, key: walk.rename({ kind: 'field', key: formula.key, within }) };
    case 'number':
      return formula;
    case 'arithmetic':
      return { ...formula, left: mapFormula(formula.left, walk), right: mapFormula(formula.right, walk) };
    case 'part':
      return { ...formula, of: mapFormula(formula.of, walk) };
    case 'aggregate': {
      const { relation, of, where } = formula;
      const inner = behind(relation, walk);
      return {
        ...formula,
        relation: relation && walk.rename({ kind: 'relation', key: relation, within }),
        of: of && mapFormula(of, inner),
        where: mapNode(where, inner),
      };
    }
  }
}

function behind(relation: unknown, walk: Walk): Walk {
  return typeof relation === 'string' ? { ...walk, within: [...walk.within, relation] } : walk;
}

function formulaIn(text: string): FormulaSyntax | undefined {
  try {
    return text.length > longestFormula ? undefined : parseFormula(text).value;
  } catch (error) {
    if (error instanceof SearchError) return undefined;
    throw error;
  }
}
