import { ConfigurationError } from '../schema/errors.js';
import type { Path, Step } from '../schema/relations.js';
import { type Catalog, columnOf, type Table } from '../schema/table.js';
import type { Attribute, Field, Link, Source } from './field.js';
import type { Graph } from './graph.js';
import type { Model } from './model.js';
import type { ModelSearch, SearchContext } from './model-search.js';
import type { Models } from './models.js';
import { endOf, keyOfPath } from './paths.js';

/** What one user may see, wherever it is reached from. */
export interface Permissions {
  allowsTable(table: Pick<Table, 'key'>): boolean;
  /** Asks the model itself, not those along a path. For the keys of display methods and filters. */
  allowsKey(table: Table, key: string): boolean;
  allows(root: Table, item: Field | Link): boolean;
  /** Whether a statement may name the column at all: it has not been dropped, and the search's role may read it. */
  canRead(table: Table, column: string): boolean;
}

export const unrestricted: Permissions = {
  allowsTable: () => true,
  allowsKey: () => true,
  allows: () => true,
  canRead: () => true,
};

/** `readable` is given where the database lets this user read less than the models were resolved against. */
export async function permissionsFor(
  { graph }: Models,
  context: SearchContext,
  readable?: Catalog,
): Promise<Permissions> {
  const denied = await deniedTables(graph, context);
  const readableTable = (key: string): Table | undefined =>
    readable?.tables.get(graph.catalog.tables.get(key)?.aliasOf ?? key);

  const allowsTable: Permissions['allowsTable'] = ({ key }) =>
    !denied.has(key) && (!readable || readableTable(key) !== undefined);
  const canRead = (table: Table, name: string): boolean => {
    if (!readable) return true;
    const found = readableTable(table.key);
    return found !== undefined && columnOf(found, name)?.type.kind === columnOf(table, name)?.type.kind;
  };
  const canJoin = (from: Table, { table, near, far, generic }: Step): boolean =>
    near.every((name) => canRead(from, name)) &&
    far.every((name) => canRead(table, name)) &&
    (!generic || canRead(generic.side === 'near' ? from : table, generic.column));
  const canFollow = (root: Table, path: Path): boolean =>
    path
      .flatMap(({ steps }) => steps)
      .every((step, index, steps) => allowsTable(step.table) && canJoin(steps[index - 1]?.table ?? root, step));

  const allowsKey = (table: Table, key: string): boolean =>
    graph.nodeOf(table).guards.every((guard) => {
      if (!guard.hasFieldPermission) return true;
      const answer: unknown = guard.hasFieldPermission(key, context);
      // A promise or a Knex builder is truthy, and would allow everything.
      if (typeof Object(answer).then === 'function') {
        if (answer instanceof Promise) answer.catch(() => {});
        throw new ConfigurationError(`Model "${table.key}", hasFieldPermission: it must not be async.`);
      }
      return Boolean(answer);
    });

  /** Each model on the way is asked about every key from itself to the end: `owners`, then `owners.email`. */
  const allowsPath = (root: Table, path: Path, ending: readonly string[]): boolean => {
    if ((readable || denied.size > 0) && !canFollow(root, path)) return false;
    return [root, ...path].every((_, start) => {
      const table = endOf(root, path.slice(0, start));
      if (!graph.nodeOf(table).guards.some((guard) => guard.hasFieldPermission)) return true;
      const segments = [...keyOfPath(path.slice(start)).split('.').filter(Boolean), ...ending];
      return segments.every((_segment, end) => allowsKey(table, segments.slice(0, end + 1).join('.')));
    });
  };

  const allowsSource = (root: Table, { path, attribute }: Source): boolean => {
    const table = endOf(root, path);
    if (readable && !columnsIn(attribute).every((name) => canRead(table, name))) return false;
    if (columnsIn(attribute).some((name) => graph.nodeOf(table).withheld.has(name))) return false;
    const allowsUse = (use: NonNullable<Attribute['uses']>[number]): boolean =>
      use.attribute
        ? allowsSource(root, { path: [...path, ...use.path], attribute: use.attribute })
        : allowsPath(root, [...path, ...use.path], []);
    if (attribute.uses && !attribute.uses.every(allowsUse)) return false;
    // A stored vector gives away the words of the fields that it is made from.
    const { column, fields = [] } = graph.nodeOf(table).configuration?.fulltext ?? {};
    const origins: string[] = column !== attribute.name ? [] : Array.isArray(fields) ? fields : Object.keys(fields);
    return (
      allowsPath(root, path, [attribute.name, ...(attribute.jsonPath ?? [])]) &&
      origins.every((name) => allowsPath(root, path, [name]))
    );
  };

  return {
    allowsTable,
    allowsKey,
    canRead,
    allows(root, item) {
      if (item.kind === 'link') return allowsPath(root, item.path, []);
      return (
        (item.sources.length === 1 || allowsKey(root, item.key)) &&
        item.sources.every((source) => allowsSource(root, source))
      );
    },
  };
}

/** The keys of the tables that `hasPermission` denies to this user, and of those that nobody may read. */
async function deniedTables(graph: Graph, context: SearchContext): Promise<Set<string>> {
  const answers = new Map<ModelSearch, boolean | Promise<boolean>>();
  const allows = (guard: ModelSearch): boolean | Promise<boolean> => {
    if (!answers.has(guard)) answers.set(guard, guard.hasPermission ? guard.hasPermission(context) : true);
    return answers.get(guard) ?? false;
  };
  const denied = new Set(graph.closedTables);
  await Promise.all(
    graph.registered.map(async ({ table, guards }) => {
      for (const guard of guards) if (!(await allows(guard))) denied.add(table.key);
    }),
  );
  return denied;
}

/** Made once, since statistics are kept by table. */
const withoutKey = new WeakMap<Model, Model>();

/**
 * The model without its primary key, if that is a secret or denied to this user, since ids, cursors and links show it.
 * `hasFieldPermission` cannot deny a key that is no field: a hook that lists the permitted fields would not think of it.
 */
export function keyedFor(graph: Graph, model: Model, permissions: Permissions): Model {
  const { table, searchFields, displayFields } = model;
  const { secrets, withheld } = graph.nodeOf(table);
  const isField = (name: string): boolean => [...searchFields, ...displayFields].some(({ key }) => key === name);
  const isHidden = (name: string): boolean =>
    !permissions.canRead(table, name) ||
    withheld.has(name) ||
    (isField(name) ? !permissions.allowsKey(table, name) : secrets.has(name));
  if (!table.primaryKey.some(isHidden)) return model;
  const keyless = withoutKey.get(model) ?? { ...model, table: { ...table, primaryKey: [] } };
  withoutKey.set(model, keyless);
  return keyless;
}

function columnsIn({ name, expression, uses }: Attribute): string[] {
  if (uses) return [];
  return expression?.flatMap((part) => (typeof part === 'string' ? [] : part.name)) ?? [name];
}
