export type { DatabaseIdentity } from './engines/engine.js';
export { type Fault, FixtureError } from './fixtures/faults.js';
export { loadFixtures } from './fixtures/index.js';
export type { CreatedTable, LoadOptions, LoadProgress, LoadReport, TableReport } from './fixtures/options.js';
export type { AggregateQuery, Query } from './query/schemas.js';
export { autodiscover } from './registry/autodiscover.js';
export {
  type ComputedFieldOptions,
  type FieldEntry,
  type FilterOptions,
  type FormulaFieldOptions,
  type FulltextOptions,
  type KeywordIndexOptions,
  ModelSearch,
  type RelationOptions,
  type Row,
  type SearchContext,
} from './registry/model-search.js';
export { type ModelConfiguration, type RegisterOptions, Registry, search } from './registry/registry.js';
export type { AggregateResult, GroupRow } from './results/groups/aggregate.js';
export { excerpt, type HighlightOptions, highlight, hits } from './results/highlights/markup.js';
export type { IndexQuery } from './results/keyword-index/check-query.js';
export type { IndexResult } from './results/keyword-index/query.js';
export { openSearch, type Searches } from './results/open-search.js';
export type { ResultRow } from './results/rows/projection.js';
export type { SearchResult } from './results/rows/search-result.js';
export { savedSearchesMigration } from './results/saved/migration.js';
export type { Condition } from './schema/condition.js';
export { ConfigurationError, type ErrorCode, type Problem, SearchError } from './schema/errors.js';
export type { Closable, Database } from './service/databases.js';
export type { Limits } from './service/limits.js';
export type { SearchOptions, SearchReport } from './service/settings.js';
export { type Constraint, ConstraintForm } from './web/forms/constraint-form.js';
export { ConstraintFormset } from './web/forms/constraint-formset.js';
export { type ModelSelection, ModelSelectionForm } from './web/forms/model-selection-form.js';
export { type KeywordBox, type KeywordBoxOptions, keywordSearch } from './web/keyword-box.js';
export { defaultMessages, type Messages } from './web/messages/index.js';
export type { TemplateFiles } from './web/page/render/templates.js';
export type { Results } from './web/page/results.js';
export type { SearcherInput } from './web/page/run.js';
export { queryString } from './web/query-string.js';
export type { SavedSearchOptions } from './web/saved/saved-searches.js';
export { SearchView, type SearchViewOptions } from './web/search-view.js';
export { Searcher, type SearcherOptions } from './web/searcher.js';
