import { ConfigurationError } from '../schema/errors.js';
import { ModelSearch } from './model-search.js';

/** A subclass, an instance, or a plain object with the same properties and any display methods. */
export type ModelConfiguration = (new () => ModelSearch) | ModelSearch | (ModelSearch & Record<string, unknown>);

/** Orders the model menu. */
export type ModelOrder = (a: { key: string; label: string }, b: { key: string; label: string }) => number;

const byLabel: ModelOrder = (a, b) => a.label.localeCompare(b.label, 'en');

export class Registry {
  readonly #models = new Map<string, ModelSearch>();
  /** By default the menu is in the order of the labels. */
  sortOrder: ModelOrder;

  constructor(options: { sortOrder?: ModelOrder } = {}) {
    this.sortOrder = options.sortOrder ?? byLabel;
  }

  /** With nothing but its name, a table offers its own columns. */
  register(table: string, configuration: ModelConfiguration = ModelSearch): this {
    if (typeof table !== 'string' || table === '') {
      throw new ConfigurationError('register() takes the name of a table first, as in register("cars", CarSearch).');
    }
    if (this.#models.has(table)) throw new ConfigurationError(`The model "${table}" is registered twice.`);
    const instance = typeof configuration === 'function' ? new configuration() : configuration;
    if (typeof instance !== 'object' || instance === null || Array.isArray(instance)) {
      throw new ConfigurationError(`The model "${table}" needs a ModelSearch subclass or a plain object.`);
    }
    this.#models.set(table, instance);
    return this;
  }

  /** Each registered table's name with its configuration. */
  entries(): [table: string, configuration: ModelSearch][] {
    return [...this.#models];
  }
}

/** The default registry. */
export const search: Registry = new Registry();
