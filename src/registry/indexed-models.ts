import type { Model } from './model.js';
import type { Models } from './models.js';

export function indexedModels(models: Models): Model[] {
  return models.entries.flatMap(({ key, table }) =>
    models.graph.nodeOf(table).configuration?.keywordIndex ? (models.get(key) ?? []) : [],
  );
}
