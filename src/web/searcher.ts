import type { Request } from 'express';
import type { Knex } from 'knex';
import type { ModelSearch } from '../registry/model-search.js';
import { builderFor } from '../results/rows/knex-builder.js';
import { SearchError } from '../schema/errors.js';
import { ConstraintForm } from './forms/constraint-form.js';
import { ConstraintFormset } from './forms/constraint-formset.js';
import { ModelSelectionForm } from './forms/model-selection-form.js';
import { renderForm } from './page/render/form-view.js';
import { render } from './page/render/render.js';
import { renderResults, titleOf } from './page/render/results-view.js';
import { checkPageRequest } from './page/request/check.js';
import type { Results } from './page/results.js';
import { createPageRun, type PageRun, readMatches, type SearcherInput } from './page/run.js';

/** Each stands in for the method or property of `Searcher` that it is named after. */
export interface SearcherOptions {
  readonly modelSelectionFormClass?: typeof ModelSelectionForm;
  readonly constraintFormClass?: typeof ConstraintForm;
  readonly constraintFormsetClass?: typeof ConstraintFormset;
  getDisplayFields?(keys: readonly string[], searcher: Searcher): readonly string[];
  narrowQueryset?(builder: Knex.QueryBuilder, model: string, searcher: Searcher): unknown;
  processResults?(results: Results, searcher: Searcher): Results | Promise<Results>;
}

/** One request's search: its forms, its results and their HTML. A `SearchView` makes it. */
export class Searcher {
  modelSelectionFormClass: typeof ModelSelectionForm = ModelSelectionForm;
  constraintFormClass: typeof ConstraintForm = ConstraintForm;
  constraintFormsetClass: typeof ConstraintFormset = ConstraintFormset;
  readonly options: SearcherOptions;
  /** @internal */
  readonly pageRun: PageRun;

  constructor(input: SearcherInput, options: SearcherOptions = {}) {
    this.options = options;
    this.pageRun = createPageRun(input, this);
  }

  /** The keys of the columns to show, unless the reader has chosen some. */
  getDisplayFields?(keys: readonly string[]): readonly string[];
  /** Narrows the rows of the model that is searched, on this page alone. */
  narrowQueryset?(builder: Knex.QueryBuilder, model: string): unknown;
  /** Changes a page of results before it is shown. */
  processResults?(results: Results): Results | Promise<Results>;

  get request(): Request {
    return this.pageRun.request;
  }

  /** Whether a model is chosen and the whole search is valid. */
  get ready(): boolean {
    return this.pageRun.search !== undefined;
  }

  /** The chosen model's key. */
  get model(): string | undefined {
    return this.pageRun.view?.model.key;
  }

  get modelConfig(): ModelSearch | undefined {
    return this.pageRun.view?.model.configuration;
  }

  get modelSelectionForm(): ModelSelectionForm | undefined {
    return this.pageRun.selectionForm;
  }

  get constraintFormset(): ConstraintFormset | undefined {
    return this.pageRun.formset;
  }

  get results(): Results | undefined {
    return this.pageRun.results;
  }

  get errors(): string[] {
    return this.pageRun.problems.map(({ message }) => message);
  }

  /** The HTTP status that suits the outcome. */
  get status(): number {
    return this.pageRun.status;
  }

  get title(): string {
    return titleOf(this.pageRun);
  }

  /** Relative to the page. */
  get fieldDataUrl(): string {
    return this.pageRun.urlOf('api/fields');
  }

  get operatorDataUrl(): string {
    return this.pageRun.urlOf('api/operators');
  }

  /** Validates the forms and the query. It reads no records. */
  async check(): Promise<void> {
    const { options } = this;
    const narrow: Searcher['narrowQueryset'] = options.narrowQueryset
      ? (builder, model) => options.narrowQueryset?.(builder, model, this)
      : this.narrowQueryset?.bind(this);
    await checkPageRequest(this.pageRun, {
      SelectionForm: options.modelSelectionFormClass ?? this.modelSelectionFormClass,
      RowForm: options.constraintFormClass ?? this.constraintFormClass,
      Formset: options.constraintFormsetClass ?? this.constraintFormsetClass,
      displayFields: (keys) => options.getDisplayFields?.(keys, this) ?? this.getDisplayFields?.(keys),
      narrow,
    });
  }

  /** Reads the results of a search that has been checked. */
  async run(): Promise<void> {
    await readMatches(
      this.pageRun,
      (results) => this.options.processResults?.(results, this) ?? this.processResults?.(results) ?? results,
    );
  }

  /** Every match in order, as a Knex builder. It comes inside an object because awaiting a builder runs it. */
  async buildQueryset(): Promise<{ builder: Knex.QueryBuilder }> {
    const { ctx, search, mount } = this.pageRun;
    if (search) return builderFor(ctx, search);
    const messages = this.errors.length > 0 ? this.errors : [mount.messages['error.noModel']];
    throw new SearchError(messages.map((message) => ({ code: 'invalid_query', path: [], message })));
  }

  renderSearchForm(): string {
    return renderForm(this.pageRun);
  }

  renderResultsList(): string {
    return renderResults(this.pageRun);
  }

  toString(): string {
    return render(this.pageRun, 'search');
  }
}
