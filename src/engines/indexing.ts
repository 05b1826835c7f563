import { createHash } from 'node:crypto';
import type { Document } from '../registry/model.js';
import type { Column, Table } from '../schema/table.js';

/** An index that some searches would use, in no engine's terms. */
export type IndexNeed = {
  readonly table: Table;
  /** The searches, such as `cars: make.name`. */
  readonly serves: readonly string[];
} & (
  | {
      /** `key` follows a relation. `order` serves equality, ranges and sorts, with the primary key to break ties. */
      readonly kind: 'key' | 'order';
      readonly columns: readonly string[];
    }
  | {
      /** Text that is equal but for case, or holds a substring, or holds words. */
      readonly kind: 'equal' | 'substring' | 'words';
      readonly column: Column;
      /** Set where the substring is looked for at the start, which an ordered index can serve too. */
      readonly atStart?: boolean;
      readonly language: string;
      readonly ignoreAccents: boolean;
    }
  | {
      readonly kind: 'document';
      readonly document: Document;
      readonly ignoreAccents: boolean;
      /** The column to add and keep the document in, where the user has opted for that. */
      readonly storeIn?: string;
    }
);

/** Something that the database lacks, and how to add it. */
export interface IndexAdvice {
  /** "cars (nickname): substrings". */
  readonly title: string;
  readonly serves: readonly string[];
  /** Plain SQL, to run in turn outside a transaction. It is safe to run again after an interruption. */
  readonly up: readonly string[];
  readonly down: readonly string[];
}

export interface Indexing {
  /** What is missing, in the order to build it. It may include what the indexes depend on, such as an extension. */
  advise(needs: readonly IndexNeed[]): Promise<IndexAdvice[]>;
  /** `report` is told now and then what the database is doing. */
  build(advice: IndexAdvice, report: (status: string) => void): Promise<void>;
}

const purposes: Readonly<Record<IndexNeed['kind'], string>> = {
  key: 'foreign key',
  order: 'ranges and sorting',
  equal: 'equality without case',
  substring: 'substrings',
  words: 'full text',
  document: 'ranked full text',
};

export function columnsOfNeed(need: IndexNeed): readonly string[] {
  if (need.kind === 'document') return need.document.parts.map(({ field }) => field.key);
  return 'column' in need ? [need.column.name] : need.columns;
}

export function titleOfNeed(need: IndexNeed): string {
  const accents = 'ignoreAccents' in need && need.ignoreAccents ? ', without accents' : '';
  return `${need.table.aliasOf ?? need.table.key} (${columnsOfNeed(need).join(', ')}): ${purposes[need.kind]}${accents}`;
}

/** A name that fits every engine's limit, and is the same for the same definition, so that a later run knows its own. */
export function indexName(table: string, words: readonly string[], definition: string): string {
  const readable = [table, ...words].join('_').replaceAll(/\W+/g, '_').slice(0, 42);
  return `appsearch_${readable}_${createHash('sha256').update(`${table} ${definition}`).digest('hex').slice(0, 8)}`.toLowerCase();
}
