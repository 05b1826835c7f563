import { ConfigurationError } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';
import type { Catalog, Table } from '../schema/table.js';

/** What the command line says about tables and columns, in place of what their names suggest. */
export interface Overrides {
  /** Patterns for what to show although it looks secret: `table` or `table.column`, with `*` for any text. */
  readonly show?: readonly string[];
  /** Patterns for what to hide. Where both match, the pattern with more letters decides, and then `hide`. */
  readonly hide?: readonly string[];
  /** By table key, labels to take as written, such as a sheet's name and its headings. */
  readonly labels?: Readonly<Record<string, TableLabels>>;
}

export interface TableLabels {
  readonly label?: string;
  readonly columns?: Readonly<Record<string, string>>;
}

/** What `show` and `hide` decide. */
export interface Visibility {
  /** `undefined` where no pattern matches. */
  ofColumn(table: Table, column: string): 'show' | 'hide' | undefined;
  hidesTable(table: Table): boolean;
}

export function visibilityOf({ show = [], hide = [] }: Overrides): Visibility {
  const letters = (pattern: string): number => pattern.replaceAll('*', '').length;
  const rules = [
    ...hide.map((pattern) => ({ pattern, verdict: 'hide' as const })),
    ...show.map((pattern) => ({ pattern, verdict: 'show' as const })),
  ]
    .sort((a, b) => letters(b.pattern) - letters(a.pattern))
    .map(({ pattern, verdict }) => ({ matcher: matcherOf(pattern), verdict }));
  const verdictOn = (names: readonly string[]): 'show' | 'hide' | undefined =>
    rules.find(({ matcher }) => names.some((name) => matcher.test(name)))?.verdict;
  const ofColumn: Visibility['ofColumn'] = (table, column) =>
    rules.length > 0 ? verdictOn([...namesOf(table), ...namesOf(table).map((name) => `${name}.${column}`)]) : undefined;
  return {
    ofColumn,
    hidesTable: (table) => hide.length > 0 && table.columns.every(({ name }) => ofColumn(table, name) === 'hide'),
  };
}

/** A pattern that matches nothing is a slip, and after `--hide` would leave a secret on show. */
export function checkPatterns({ tables }: Catalog, overrides: Overrides): void {
  for (const flag of ['hide', 'show'] as const) {
    for (const pattern of overrides[flag] ?? []) {
      const names = [...tables.values()].flatMap((table) =>
        namesOf(table).flatMap((name) => [name, ...table.columns.map((column) => `${name}.${column.name}`)]),
      );
      const matcher = matcherOf(pattern);
      if (names.some((name) => matcher.test(name))) continue;
      const everywhere = names.some((name) => name.endsWith(`.${pattern}`));
      const hint = everywhere ? ` For that column in every table, write "*.${pattern}".` : didYouMean(pattern, names);
      throw new ConfigurationError(`--${flag} ${pattern} matches no table or column.${hint}`);
    }
  }
}

function namesOf({ name, schema, key, aliasOf }: Table): string[] {
  return [aliasOf ?? key, `${schema}.${name}`];
}

function matcherOf(pattern: string): RegExp {
  const literals = pattern.split('*').map((literal) => literal.replaceAll(/[\\^$.+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${literals.join('.*')}$`, 'is');
}
