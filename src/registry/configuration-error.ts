import { ConfigurationError } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';
import type { Table } from '../schema/table.js';

/** Makes the start-up errors about one entry of one model's configuration. */
export interface ConfigurationErrorFactory {
  (message: string): ConfigurationError;
  noColumn(table: Table, name: string): ConfigurationError;
}

export function configurationErrorsFor(model: Pick<Table, 'key'>, entry: string): ConfigurationErrorFactory {
  const configurationError = (message: string): ConfigurationError =>
    new ConfigurationError(`Model "${model.key}", ${entry}: ${message}`);
  return Object.assign(configurationError, {
    noColumn: (table: Table, name: string): ConfigurationError => {
      const names = table.columns.map((column) => column.name);
      return configurationError(`the table "${table.key}" has no column "${name}".${didYouMean(name, names)}`);
    },
  });
}
