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
  /** Validates the model and the keywords. */
  readonly modelSelectionFormClass?: typeof ModelSelectionForm;
  /** Validates one row of field, operator and term. */
  readonly constraintFormClass?: typeof ConstraintForm;
  /** Validates the rows together. */
  readonly constraintFormsetClass?: typeof ConstraintFormset;
  /** Gives the keys of the columns to show, unless the reader has chosen some. `keys` are the model's own. */
  getDisplayFields?(keys: readonly string[], searcher: Searcher): readonly string[];
  /** Narrows the rows of the model that is searched, on this page alone. The JSON API ignores it, so it is no access control. */
  narrowQueryset?(builder: Knex.QueryBuilder, model: string, searcher: Searcher): unknown;
  /** Changes a page of results before it is shown. */
  processResults?(results: Results, searcher: Searcher): Results | Promise<Results>;
}

/**
 * One request's search: its forms, its results and their HTML. A `SearchView` makes it.
 *
 * @example
 * class UnsoldCars extends Searcher {
 *   override narrowQueryset(builder: Knex.QueryBuilder, model: string) {
 *     if (model === 'cars') builder.where('sold', false);
 *   }
 * }
 * app.use('/search', await SearchView.router({ db, searcherClass: UnsoldCars }));
 */
export class Searcher {
  /** Validates the model and the keywords. */
  modelSelectionFormClass: typeof ModelSelectionForm = ModelSelectionForm;
  /** Validates one row of field, operator and term. */
  constraintFormClass: typeof ConstraintForm = ConstraintForm;
  /** Validates the rows together. */
  constraintFormsetClass: typeof ConstraintFormset = ConstraintFormset;
  /** The view's options, with those of `getSearcherOptions` for this request. */
  readonly options: SearcherOptions;
  /** @internal */
  readonly pageRun: PageRun;

  /** A subclass passes both arguments on untouched. */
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

  /** The request that holds the search. */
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

  /** The chosen model's configuration. */
  get modelConfig(): ModelSearch | undefined {
    return this.pageRun.view?.model.configuration;
  }

  /** The model menu and the keyword box, once `check` has run. */
  get modelSelectionForm(): ModelSelectionForm | undefined {
    return this.pageRun.selectionForm;
  }

  /** The rows of the form, once `check` has run. */
  get constraintFormset(): ConstraintFormset | undefined {
    return this.pageRun.formset;
  }

  /** One page of matches. `undefined` unless the search is `ready` and has run. */
  get results(): Results | undefined {
    return this.pageRun.results;
  }

  /** What is wrong with the search, in the reader's language. */
  get errors(): string[] {
    return this.pageRun.problems.map(({ message }) => message);
  }

  /** The HTTP status that suits the outcome. */
  get status(): number {
    return this.pageRun.status;
  }

  /** A title for the page, which names the search. */
  get title(): string {
    return titleOf(this.pageRun);
  }

  /** The route that lists a model's fields, relative to the page. */
  get fieldDataUrl(): string {
    return this.pageRun.urlOf('api/fields');
  }

  /** The route that lists a field's operators, relative to the page. */
  get operatorDataUrl(): string {
    return this.pageRun.urlOf('api/operators');
  }

  /** Validates the forms and the query. It reads no records, other than to find those that a condition names. */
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

  /** The form as HTML, with its script and style sheet. */
  renderSearchForm(): string {
    return renderForm(this.pageRun);
  }

  /** The results as HTML. */
  renderResultsList(): string {
    return renderResults(this.pageRun);
  }

  /** The form and the results as HTML, so that a template can write `<%- search %>`. */
  toString(): string {
    return render(this.pageRun, 'search');
  }
}
