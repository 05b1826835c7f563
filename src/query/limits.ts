export interface QueryLimits {
  /** Conditions in one search. */
  readonly conditions: number;
  /** Levels of groups inside groups. */
  readonly depth: number;
  /** Values in all the lists of one search. */
  readonly listValues: number;
  /** Characters in one term. */
  readonly termLength: number;
  readonly keywords: number;
  /** Rows in one page. */
  readonly pageSize: number;
  /** Values in one facet. */
  readonly facetValues: number;
}

export const defaultQueryLimits: QueryLimits = {
  conditions: 200,
  depth: 20,
  listValues: 10_000,
  termLength: 1000,
  keywords: 32,
  pageSize: 1000,
  facetValues: 100,
};
