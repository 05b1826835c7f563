import { ConfigurationError } from '../schema/errors.js';
import { ModelSearch } from './model-search.js';

/** A subclass, an instance, or a plain object with the same properties and any display methods. */
export type ModelConfiguration = (new () => ModelSearch) | ModelSearch | (ModelSearch & Record<string, unknown>);

/** Orders the model menu. */
export type ModelOrder = (a: { key: string; label: string }, b: { key: string; label: string }) => number;

const byLabel: ModelOrder = (a, b) => a.label.localeCompare(b.label, 'en');

/** How `register` files a configuration. */
export interface RegisterOptions {
  /**
   * The model's key, which makes it a further model of the table. The guards of the model that has the table's own name
   * hold for it too.
   */
  readonly as?: string;
}

/** A configuration under its model's key, which is the table's name unless it was registered `as` something else. */
export interface Registration {
  readonly key: string;
  readonly table: string;
  readonly configuration: ModelSearch;
}

/**
 * A set of models. Most applications need only the default one, `search`.
 *
 * @example
 * const reports = new Registry().register('invoices');
 * app.use('/reports', await SearchView.router({ db, registry: reports }));
 */
export class Registry {
  readonly #models = new Map<string, Registration>();
  /** By default the menu is in the order of the labels. */
  sortOrder: ModelOrder;

  constructor(options: { sortOrder?: ModelOrder } = {}) {
    this.sortOrder = options.sortOrder ?? byLabel;
  }

  /**
   * Makes a table or view searchable. With nothing but its name, it offers its own columns.
   *
   * @example
   * search.register('orders', OrderSearch);
   * search.register('orders', { getQueryset: (builder) => builder.whereNull('closed_at') }, { as: 'open_orders' });
   */
  register(table: string, configuration: ModelConfiguration = ModelSearch, options: RegisterOptions = {}): this {
    if (typeof table !== 'string' || table === '') {
      throw new ConfigurationError('register() takes the name of a table first, as in register("cars", CarSearch).');
    }
    const { as: key = table, ...others } = options;
    if (typeof key !== 'string' || key === '' || Object.keys(others).length > 0) {
      throw new ConfigurationError(`The third argument of register("${table}") can only be { as: 'a_model_key' }.`);
    }
    if (this.#models.has(key)) {
      throw new ConfigurationError(
        `The model "${key}" is registered twice. For a further model of one table, add { as: 'another_key' }.`,
      );
    }
    const instance = typeof configuration === 'function' ? new configuration() : configuration;
    if (typeof instance !== 'object' || instance === null || Array.isArray(instance)) {
      throw new ConfigurationError(`The model "${key}" needs a ModelSearch subclass or a plain object.`);
    }
    this.#models.set(key, { key, table, configuration: instance });
    return this;
  }

  /** Each model's key with its configuration. */
  entries(): [key: string, configuration: ModelSearch][] {
    return [...this.#models.values()].map(({ key, configuration }) => [key, configuration]);
  }

  /** @internal */
  registrations(): ReadonlyMap<string, Registration> {
    return this.#models;
  }
}

/** The default registry, which `search.ts` modules fill and which is used where no option names another. */
export const search: Registry = new Registry();
