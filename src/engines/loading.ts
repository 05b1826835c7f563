import type { ColumnType } from '../schema/column-type.js';
import type { Catalog, Column, Table } from '../schema/table.js';
import type { Creation } from './creation.js';
import type { Cell, Cells, Session } from './session.js';

/** A value on its way into a column: text in the forms that `Loading` lists, or the nested elements of an array. */
export type Datum = Cell | readonly Datum[];

/** A column, with what only a writer needs to know of it. */
export interface WritableColumn extends Column {
  /** The SQL that gives its value in a new row that has none. */
  readonly default?: string;
  /** The database numbers the rows in this column. */
  readonly serial: boolean;
  /** It can be given in a new row but never changed. */
  readonly fixed: boolean;
  /** How many digits a decimal keeps after its point, where that is limited. */
  readonly scale?: number;
  /** A column of truth values that holds other small numbers too. */
  readonly takesNumbers?: boolean;
  /** How many dimensions an array is declared with. */
  readonly dimensions?: number;
  /** The SQL type of its copy in a scratch table. */
  readonly scratchType: string;
  /** Its own SQL type, where that is another. */
  readonly declaredType?: string;
}

/** A temporary table that ends with the transaction. Its first column is a whole number, the row's `place`. */
export interface Scratch {
  readonly name: string;
  /** Each holds values like those of a real column, a whole number or short text. */
  readonly columns: readonly { readonly name: string; readonly like: WritableColumn | 'number' | 'text' }[];
  /** The lists of columns that it will be joined by. */
  readonly keys: readonly (readonly string[])[];
}

/** An UPDATE of `target`, called `t`, from the rows of `source`, called `s`. */
export interface JoinedUpdate {
  readonly target: string;
  readonly source: string;
  readonly where: string;
  readonly set: readonly (readonly [column: string, value: string])[];
}

/** The database's objection to data, as opposed to an outage or a missing privilege. */
export interface Refusal {
  readonly message: string;
  readonly columns: readonly string[];
  /** A foreign key was broken, which writing the other rows as well might mend. */
  readonly aboutParent: boolean;
}

/** One transaction that writes. Statements are SQL text made of quoted names; data goes through `append` alone. */
export interface LoadSession {
  /** Whether a `circular` change still fails on a missing parent. If not, the caller has to look for those. */
  readonly checksCircles: boolean;
  name(identifier: string): string;
  tableName(table: Table): string;
  rows(statement: string): Promise<Cells[]>;
  /** Runs statements that change rows and counts those rows. In a `circular` change, rows may refer to later ones. */
  change(statements: readonly string[], options?: { readonly circular: boolean }): Promise<number[]>;
  /** Undoes `work` if the database refuses its data. */
  attempt(work: () => Promise<unknown>): Promise<Refusal | undefined>;
  /** Throws for a table whose changes a rollback would not undo. */
  checkUndoable(table: Table): Promise<void>;

  createScratch(scratch: Scratch): Promise<void>;
  append(scratch: Scratch, rows: readonly (readonly Datum[])[]): Promise<void>;
  /** Makes ranges of `place` quick to find. */
  indexPlaces(scratch: Scratch): Promise<void>;
  /** Tells the planner that a table has changed much. */
  analyze(name: string): Promise<void>;

  update(update: JoinedUpdate): string;
  insert(table: Table, columns: readonly string[], select: string): string;
  /** A scratch value as the column's own type. */
  converted(column: WritableColumn, value: string): string;
  /** True where the values are not the very same, whatever the type or the collation takes for equal. */
  differs(column: WritableColumn, left: string, right: string): string;

  /** Moves the counter of a serial column past the values in the table and in the scratch column. */
  advance(table: Table, column: WritableColumn, scratch: Scratch, copy: string): Promise<void>;
  /** Gives the column's default to the scratch rows that have no value, in the order of their places. */
  generate(table: Table, column: WritableColumn, scratch: Scratch, copy: string): Promise<void>;
  /** Runs the checks that wait for the end of a transaction. */
  checkDeferred(): Promise<void>;
}

/**
 * What `loaddata` and `dumpdata` need of an engine. Values travel as text: plain decimal numbers, `true` and `false`,
 * ISO 8601 dates, times and intervals (an instant always has `Z` or an offset), and `\x` with hexadecimal bytes.
 */
export interface Loading {
  /** By table key, the columns that can be written, which leaves out computed ones. */
  columns(): Promise<ReadonlyMap<string, readonly WritableColumn[]>>;
  /** Commits only if `work` succeeds and `keep` is set. */
  transaction<T>(keep: boolean, work: (session: LoadSession) => Promise<T>): Promise<T>;
  /** Makes tables in a transaction's session. `keep` is that of the transaction. */
  creation(session: LoadSession, keep: boolean): Promise<Creation>;
  /** The keys of a child and its parent table for each foreign key that the catalog may lack, such as a partition's. */
  furtherReferences?(session: LoadSession): Promise<(readonly [child: string, parent: string])[]>;
  /** The table's own rows in the order of its key, as `append` takes them back. */
  dump(session: Session, table: Table, columns: readonly Column[]): AsyncIterable<Cells[]>;
  /** The elements of an array that `dump` gave, unless a list would lose something of it. */
  elements(text: string): readonly Datum[] | undefined;
  /** Whether a JSON column keeps its text as typed, with its spaces and escapes. */
  keepsJsonText(type: ColumnType): boolean;
  /** The engine's text for a value that Django writes as an object, such as a range. */
  fromObject(type: ColumnType, object: Readonly<Record<string, Cell>>): string | undefined;
}

/** Joins the catalog with rows that begin with a schema, a table and a column. Columns without a row are left out. */
export function writableColumns(
  catalog: Catalog,
  rows: readonly Cells[],
  describe: (column: Column, facts: Cells) => WritableColumn,
): Map<string, WritableColumn[]> {
  const facts = new Map(rows.map((row) => [JSON.stringify(row.slice(0, 3)), row.slice(3)]));
  return new Map(
    [...catalog.tables.values()].map(({ key, schema, name, columns }) => [
      key,
      columns.flatMap((column) => {
        const found = facts.get(JSON.stringify([schema, name, column.name]));
        return found ? [describe(column, found)] : [];
      }),
    ]),
  );
}
