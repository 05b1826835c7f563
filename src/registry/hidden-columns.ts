import { isBlob, secretColumns } from '../schema/secrets.js';
import { type Catalog, columnOf, type Table } from '../schema/table.js';
import type { ModelSearch } from './model-search.js';
import type { Visibility } from './overrides.js';

/** The columns of one table that are kept from view. Each set holds the next. */
export interface HiddenColumns {
  /** In no field list that nobody wrote by hand: secrets, binary columns and those of `exclude`. */
  readonly hidden: ReadonlySet<string>;
  /** Also in no id, cursor or link, unless a model names them as fields. */
  readonly secrets: ReadonlySet<string>;
  /** Hidden by `--hide`, even where a model names them. */
  readonly withheld: ReadonlySet<string>;
}

/** `guardsOf` gives the configurations whose `exclude` holds for a table. */
export function hiddenColumnsIn(
  { tables }: Catalog,
  visibility: Visibility,
  guardsOf: (table: Table) => readonly ModelSearch[],
): (table: Table) => HiddenColumns {
  const excludedFrom = (table: Table): string[] => guardsOf(table).flatMap(excludedBy);
  const known = new Map<string, ReadonlySet<string>>();

  const secretsOf = (table: Table): ReadonlySet<string> => {
    const found = known.get(table.key);
    if (found) return found;
    // An excluded serial number is merely uninteresting, and may go on serving as the record's id.
    const excluded = excludedFrom(table).filter((name) => columnOf(table, name)?.type.kind !== 'integer');
    const secrets = new Set([...secretColumns(table), ...excluded]);
    for (const { name } of table.columns) {
      if (visibility.ofColumn(table, name) === 'hide') secrets.add(name);
      if (visibility.ofColumn(table, name) === 'show') secrets.delete(name);
    }
    // Set before the foreign keys are followed, since they may lead back here.
    known.set(table.key, secrets);
    for (const name of copiesOfSecrets(table)) if (visibility.ofColumn(table, name) !== 'show') secrets.add(name);
    return secrets;
  };

  /** A foreign key holds the very values of the column that it points at. A serial number gives nothing away. */
  const copiesOfSecrets = (table: Table): string[] =>
    table.foreignKeys.flatMap(({ columns, target, targetColumns }) =>
      columns.filter((name, index) => {
        const parent = tables.get(target);
        const isSerial = columnOf(table, name)?.type.kind === 'integer';
        return parent && !isSerial && secretsOf(parent).has(targetColumns[index] ?? '');
      }),
    );

  return (table) => {
    const secrets = secretsOf(table);
    const names = (verdict: 'show' | 'hide'): string[] =>
      table.columns.map(({ name }) => name).filter((name) => visibility.ofColumn(table, name) === verdict);
    const blobs = table.columns.filter((column) => isBlob(table, column)).map(({ name }) => name);
    const hidden = new Set([...secrets, ...blobs, ...excludedFrom(table)]);
    for (const name of names('show')) hidden.delete(name);
    return { hidden, secrets, withheld: new Set(names('hide')) };
  };
}

/** A class may have a method of its own by this name. */
export function excludedBy({ exclude }: ModelSearch): readonly string[] {
  return Array.isArray(exclude) ? exclude : [];
}
