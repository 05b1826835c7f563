import { configurationErrorsFor } from '../registry/configuration-error.js';
import { excludedBy } from '../registry/hidden-columns.js';
import { indexedModels } from '../registry/indexed-models.js';
import type { Models } from '../registry/models.js';
import { columnOf } from '../schema/table.js';
import type { Settings } from './settings.js';

/** Lines for the start-up log, about what the models ask for and this database or these options cannot give. */
export function noticesAbout(models: Models, settings: Settings, hasKeywordEngine: boolean): string[] {
  const unserved = hasKeywordEngine ? [] : indexedModels(models);
  return [
    ...missingAccents(models, settings),
    ...missingVectors(models),
    ...unserved.map(
      ({ key }) =>
        `The database searches the keywords of "${key}". To use its keywordIndex, set the option keywordEngine.`,
    ),
  ];
}

/** The command line's notice of the columns that default field lists leave out, as secrets or as binary data. */
export function hiddenColumnsNotice({ graph, entries }: Models): string | undefined {
  const names = entries.flatMap(({ key, table }) => {
    const { configuration, guards, hidden, withheld } = graph.nodeOf(table);
    if (configuration?.searchFields && configuration.displayFields) return [];
    const asked = new Set([...withheld, ...guards.flatMap(excludedBy)]);
    return table.columns.flatMap(({ name }) => (hidden.has(name) && !asked.has(name) ? `${key}.${name}` : []));
  });
  if (names.length === 0) return undefined;
  return `Hidden, since they look like secrets or hold binary data: ${names.join(', ')}. This is a guess: correct it with --show and --hide.`;
}

function missingAccents({ graph }: Models, { ignoreAccents }: Settings): string[] {
  const isAsked = ignoreAccents || graph.registered.some(({ configuration }) => configuration?.ignoreAccents);
  if (!isAsked || graph.catalog.features.has('accents')) return [];
  return ['The option ignoreAccents has no effect. To add it, run: CREATE EXTENSION unaccent;'];
}

/** A stored vector that is configured but absent is no error, since `appsearch indexes` must load the model to add it. */
function missingVectors({ graph }: Models): string[] {
  if (!graph.catalog.features.has('storedVectors')) return [];
  return graph.registered.flatMap(({ table, configuration }) => {
    const column = configuration?.fulltext?.column;
    if (column === undefined || columnOf(table, column)) return [];
    const { message } = configurationErrorsFor(table, 'fulltext.column').noColumn(table, column);
    return `${message} Full text is slow until "appsearch indexes --stored-vectors --apply" adds it.`;
  });
}
