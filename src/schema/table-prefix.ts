import { spacedName } from './labels.js';
import type { Catalog, Table } from './table.js';
import { isFrameworkTable } from './table-roles.js';

/** A few tables that somebody added by hand do not take the prefix away from the rest. */
const leastShare = 0.9;
/** Two tables may start with the same word by chance, unless it is as short as an abbreviation. */
const longestAbbreviation = 3;

/** The catalog with `prefix` set on the tables of each schema in which all start with the same words, such as `wp_`. */
export function withPrefixes(catalog: Catalog): Catalog {
  const tables = new Map(catalog.tables);
  for (const schema of new Set([...tables.values()].map((table) => table.schema))) {
    const members = [...tables.values()].filter((table) => table.schema === schema && !isFrameworkTable(table));
    const names = new Set(members.map(({ name }) => spacedName(name)));
    const prefix = sharedPrefix([...names]);
    // Beside `users`, `wp_users` keeps its prefix, so that the two can be told apart.
    const drops = ({ name }: Table): boolean =>
      spacedName(name).startsWith(`${prefix} `) && !names.has(spacedName(name).slice(prefix.length + 1));
    if (prefix) for (const table of members.filter(drops)) tables.set(table.key, { ...table, prefix });
  }
  return { ...catalog, tables };
}

function sharedPrefix(names: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const name of names) {
    // What is left must be a word: `sales_2023` and `sales_2024` share no prefix.
    for (const { index } of name.matchAll(/ (?=\p{L}{2})/gu)) {
      const prefix = name.slice(0, index);
      counts.set(prefix, (counts.get(prefix) ?? 0) + 1);
    }
  }
  const shared = [...counts].filter(
    ([prefix, count]) =>
      count >= leastShare * names.length &&
      count >= (prefix.length > longestAbbreviation ? 3 : 2) &&
      !names.includes(prefix),
  );
  return shared.map(([prefix]) => prefix).sort((a, b) => b.length - a.length)[0] ?? '';
}
