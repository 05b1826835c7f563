export type { Query } from './query/shapes.js';
export { autodiscover } from './registry/autodiscover.js';
export { ModelSearch, type Row, type SearchContext } from './registry/model-search.js';
export { Registry, search } from './registry/registry.js';
export type { SearchResult } from './results/answer.js';
export { openSearch, type Searches } from './results/open-search.js';
export type { SearchOptions } from './results/settings.js';
export type { Condition } from './schema/condition.js';
export { ConfigurationError, SearchError } from './schema/errors.js';
