import type { Keyword, ValueTest } from '../query/search.js';
import type { Field } from '../registry/field.js';
import type { KeywordIndex, SortKey } from '../registry/model.js';
import type { Cell } from './session.js';

/** A condition on an index's attributes. `not` is the exact complement, as everywhere. */
export type IndexFilter =
  | { readonly kind: 'and' | 'or'; readonly parts: readonly IndexFilter[] }
  | { readonly kind: 'not'; readonly part: IndexFilter }
  | { readonly kind: 'test'; readonly field: Field; readonly test: Extract<ValueTest, { kind: 'oneOf' | 'range' }> };

export type Words = readonly Pick<Keyword, 'text' | 'excluded'>[];

export interface Lookup {
  /** None, or at least one that is not excluded. Each holds a letter or a digit. */
  readonly keywords: Words;
  /** The fields to look in. */
  readonly fields: KeywordIndex['fields'];
  readonly names: readonly string[];
  readonly filters: readonly IndexFilter[];
  /** Attributes. With none, the best match comes first. */
  readonly sort: readonly SortKey[];
  /** Gives the best match for each value of this attribute. */
  readonly groupBy?: Field;
  readonly offset: number;
  readonly limit: number;
}

export interface Hit {
  readonly key: string;
  readonly weight: number;
  /** How many matches its group has. */
  readonly groupSize?: number;
}

export interface Hits {
  readonly hits: readonly Hit[];
  /** Of all matches or groups, not only these. */
  readonly total: number;
  /** Whether a part of the index gave no answer. */
  readonly partial: boolean;
}

/** A record as the database's texts, in the order of the index's fields and attributes. */
export interface IndexedRecord {
  readonly key: string;
  readonly texts: readonly Cell[];
  readonly values: readonly Cell[];
}

/** A search server that holds a copy of some text of the database. Reading fails with a `SearchError`. */
export interface KeywordEngine {
  find(index: KeywordIndex, lookup: Lookup): Promise<Hits>;
  /** The part of each text around its matches, with `matchStart` and `matchEnd` around each. */
  excerpts(index: KeywordIndex, texts: readonly string[], keywords: Words): Promise<string[]>;
  put(index: KeywordIndex, records: readonly IndexedRecord[]): Promise<void>;
  remove(index: KeywordIndex, keys: readonly string[]): Promise<void>;
  /** The keys of the records that were last put before this time, a batch at a time. */
  keysPutBefore(index: KeywordIndex, time: Date): AsyncIterable<string[]>;
}
