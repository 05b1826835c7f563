import type { Session } from '../engines/session.js';
import { criteriaIn, type Search } from '../query/search.js';
import { type Problem, SearchError } from '../schema/errors.js';
import type { Path } from '../schema/relations.js';
import type { RequestContext } from '../service/request-context.js';
import { restrictionsFor } from '../service/restrictions.js';
import type { TermAnalysis } from '../sql/lower.js';
import { asPhrase, hasFullText, languageOf } from '../sql/lower-keywords.js';
import { type Planner, plannerFor } from '../sql/planning/planner.js';
import { rowNamer } from '../sql/rows.js';
import { type LoweredSearch, lowerSearch } from '../sql/statements.js';
import { consultIndex, refuseIncomplete, type Warning } from './keyword-index/consult.js';

/** A search inside its transaction, ready for statements. */
export interface PreparedSearch {
  readonly session: Session;
  readonly termAnalysis: TermAnalysis;
  readonly lowered: LoweredSearch;
  readonly planner: Planner;
  readonly warnings: readonly Warning[];
}

export interface RunOptions {
  readonly purpose?: 'search' | 'export';
  /** Paths that `work` will follow, besides those of the search itself. Their rows are restricted too. */
  readonly paths?: readonly Path[];
}

export async function runSearch<T>(
  ctx: RequestContext,
  search: Search,
  { purpose = 'search', paths = [] }: RunOptions,
  work: (prepared: PreparedSearch) => Promise<T>,
): Promise<T> {
  const { engine, statistics } = ctx.service;
  // Hooks run first: one that queries the host's pool could wait for ever on a connection that this search holds.
  const restrictions = await restrictionsFor(ctx, search, paths);
  const { ignoreAccents, timeZone } = search;
  const compiler = {
    dialect: engine.dialect,
    restrictions,
    ignoreAccents,
    timeZone,
    newRow: rowNamer(search.view.model.table),
  };
  return ctx.read(
    purpose,
    async (session) => {
      const { search: remaining, warnings } = await consultIndex(ctx.service, search);
      if (purpose === 'export') refuseIncomplete(warnings);
      const termAnalysis = await analyzeTerms(session, remaining);
      const lowered = lowerSearch(compiler, remaining, termAnalysis);
      const planner = plannerFor(lowered, await statistics.load(session, lowered));
      return work({ session, termAnalysis, lowered, planner, warnings });
    },
    search,
  );
}

/** Only the database can judge a pattern or know a stop word. Most searches have neither, and ask nothing. */
async function analyzeTerms(session: Session, { view, where, keywords }: Search): Promise<TermAnalysis> {
  const texts = hasFullText(view) ? keywords.map(asPhrase) : [];
  const problems: Problem[] = [];
  for (const criterion of criteriaIn(where)) {
    const test = criterion.kind === 'field' ? criterion.demands[0]?.[0]?.test : undefined;
    if (test?.kind === 'words') texts.push(test.text);
    if (test?.kind !== 'pattern' || criterion.kind !== 'field') continue;
    const fault = await session.patternError(test.pattern);
    if (fault)
      problems.push({ code: 'invalid_value', path: criterion.at, message: `This pattern is broken: ${fault}.` });
  }
  if (problems.length > 0) throw new SearchError(problems);

  const brokenPatterns = new Set<string>();
  for (const { text, checks } of keywords) {
    if (checks.some(({ test }) => test.kind === 'pattern') && (await session.patternError(text)))
      brokenPatterns.add(text);
  }
  return { brokenPatterns, stopWords: texts.length > 0 ? await session.stopWords(texts, languageOf(view)) : new Set() };
}
