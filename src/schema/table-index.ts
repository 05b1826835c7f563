import { spacedName } from './labels.js';
import { singular } from './nouns.js';
import type { Table } from './table.js';
import { isBookkeeping } from './table-roles.js';

/** Finds the table that some words of a column's name stand for. */
export interface TableIndex {
  /** Whether Django made the tables. */
  readonly isDjango: boolean;
  /**
   * The tables that `words` could mean in a column of `child`, by the first rule that finds any: their whole name, their
   * name after words that they share with `child`, and if `loosely` their name after any prefix that several tables have.
   */
  named(words: readonly string[], child: Table, loosely: boolean): Table[];
  /** The tables whose primary key is a column of this name. */
  keyedBy(words: readonly string[], child: Table): Table[];
}

/** A table under one of its names: `wp_term_taxonomy` is also `taxonomy`, with `term` before it. */
interface Entry {
  readonly table: Table;
  /** The words that were left out, apart from the prefix of all tables. */
  readonly before: string;
}

/** Only a table whose primary key is one column can be found. The others still show how tables are named. */
export function indexTables(all: readonly Table[]): TableIndex {
  const byName = new Map<string, Entry[]>();
  const byKey = new Map<string, Table[]>();
  for (const table of all.filter(({ primaryKey }) => primaryKey.length === 1)) {
    const words = ownWords(table);
    // `auth_group_permissions` holds no permissions, so it goes by its whole name alone.
    (onlyLinks(table) ? words.slice(0, 1) : words).forEach((_, start) => {
      append(byName, nameKey(words.slice(start)), { table, before: nameKey(words.slice(0, start)) });
    });
    if (table.prefix) append(byName, nameKey(spacedName(table.name).split(' ')), { table, before: '' });
    append(byKey, spacedName(table.primaryKey.join()).replaceAll(' ', ''), table);
  }

  const wholeNames = new Set(all.map((table) => nameKey(ownWords(table))));
  const tablesUnder = new Map<string, Table[]>();
  for (const table of all) for (const start of startsOf(table).slice(0, -1)) append(tablesUnder, start, table);
  // Django puts the name of its app before every model's, also where the app has just one.
  const isDjango = all.some(({ name }) => /^django_(migrations|content_type)$/.test(name));
  /** `oauth_` and `ci_` group tables. `user_` does not where there are `users`: it says whose they are. */
  const isNamespace = (before: string): boolean =>
    isDjango || (!wholeNames.has(before) && (tablesUnder.get(before)?.length ?? 0) > 1);
  /** Django writes a model's name as one word, so `category_id` may mean `threadcategory` of the same app. */
  const modelsEndingIn = (words: readonly string[], child: Table): Table[] =>
    (tablesUnder.get(startsOf(child)[0] ?? '') ?? []).filter(
      (table) =>
        table !== child && table.primaryKey.length === 1 && !onlyLinks(table) && table.name.endsWith(words.join('')),
    );

  return {
    isDjango,
    named(words, child, loosely) {
      const entries = nearby(byName.get(nameKey(words)) ?? [], ({ table }) => table, child);
      const whole = entries.filter(({ before }) => before === '');
      const siblings = startsOf(child)
        .map((start) => entries.filter(({ before }) => before === start))
        .findLast((found) => found.length > 0);
      // With `jobs` and `queue_jobs`, a `job_id` in `queue_locks` could be either.
      const rivals = siblings?.filter(({ table, before }) => isNamespace(before) && !pointsAt(table, words)) ?? [];
      const found =
        whole.length > 0
          ? [...whole, ...rivals]
          : (siblings ?? entries.filter(({ before }) => loosely && isNamespace(before)));
      return found.length === 0 && isDjango ? modelsEndingIn(words, child) : found.map(({ table }) => table);
    },
    keyedBy: (words, child) => nearby(byKey.get(words.join('')) ?? [], (table) => table, child),
  };
}

/** The words of a table's name, without the prefix of all tables. */
export function ownWords({ name, prefix }: Table): string[] {
  return spacedName(name)
    .slice(prefix ? prefix.length + 1 : 0)
    .split(' ');
}

/** The same for `order_items`, `OrderItem` and Django's `orderitem`. */
export function nameKey(words: readonly string[]): string {
  return words.map(singular).join('');
}

/** The keys of a table's first word, its first two words, and so on. */
function startsOf(table: Table): string[] {
  return ownWords(table).map((_, end, words) => nameKey(words.slice(0, end + 1)));
}

/** Whether the table is a junction by the look of its columns: two ids, its own key and time stamps. */
function onlyLinks({ columns, primaryKey }: Table): boolean {
  const others = columns.filter(({ name }) => primaryKey.join() !== name && !isBookkeeping(name));
  return others.length === 2 && others.every(({ name }) => /id$/i.test(name));
}

function pointsAt({ columns }: Table, words: readonly string[]): boolean {
  return columns.some(({ name }) => spacedName(name).replaceAll(' ', '') === `${words.join('')}id`);
}

/** Those in the child's own schema, if there are any. */
function nearby<T>(found: readonly T[], tableOf: (item: T) => Table, child: Table): T[] {
  const near = found.filter((item) => tableOf(item).schema === child.schema);
  return near.length > 0 ? near : [...found];
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
