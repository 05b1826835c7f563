export type Dialect = object;
