import type { Hits } from '../../engines/keyword-engine.js';
import type { Search } from '../../query/search.js';
import { searchError } from '../../schema/errors.js';
import type { Service } from '../../service/service.js';
import { t } from '../warning-words.js';
import { amongKeys, filtersFor, indexableWords } from './lookup.js';

/** Why a result may lack records that match: there were too many, or a part of the index did not answer. */
export interface Warning {
  readonly code: 'cut' | 'partial';
  readonly message: string;
}

export interface Warned {
  /** Present where matches may be missing. A count is then the least that there are. */
  readonly warnings?: readonly Warning[];
}

export function warned({ warnings }: Warned): Warned {
  return warnings?.length ? { warnings } : {};
}

/** Has the model's keyword index, if it has one, answer the keywords. The database does the rest. */
export async function consultIndex(
  { keywordEngine, settings }: Service,
  search: Search,
): Promise<{ search: Search; warnings: Warning[] }> {
  const index = search.view.keywordIndex;
  const keywords = index ? indexableWords(search) : [];
  // An index cannot list the records that lack a word.
  if (!index || !keywordEngine || keywords.every(({ excluded }) => excluded)) return { search, warnings: [] };

  const { fields, names } = index;
  const { filters } = filtersFor(index, search);
  const limit = settings.limits.indexMatches;
  const found = await keywordEngine.find(index, { keywords, fields, names, filters, sort: [], offset: 0, limit });
  const byKey = new Map(found.hits.map(({ key, weight }) => [key, weight]));
  return {
    search: { ...amongKeys(search, index, [...byKey.keys()]), ranks: { key: index.key, byKey } },
    warnings: warningsAbout(found, limit),
  };
}

/** The number of matches is not told, since it counts records that the user may not see. */
export function warningsAbout({ total, partial }: Hits, limit: number): Warning[] {
  const codes = [...(partial ? (['partial'] as const) : []), ...(total > limit ? (['cut'] as const) : [])];
  return codes.map((code) => ({ code, message: t(`warning.${code}`, { count: limit }) }));
}

/** For an answer that has no place for a warning, such as a file, and so would pass for complete. */
export function refuseIncomplete([warning]: readonly Warning[]): void {
  if (warning) throw searchError(warning.code === 'cut' ? 'too_large' : 'unavailable', ['q'], warning.message);
}
