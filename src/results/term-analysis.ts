import type { Session } from '../engines/session.js';
import { splitKeywords } from '../query/keywords.js';
import type { Check, FieldCriterion, Search, Test } from '../query/search.js';
import { t } from '../query/values/messages.js';
import { endOf } from '../registry/paths.js';
import { type Problem, SearchError } from '../schema/errors.js';
import type { Table } from '../schema/table.js';
import { hasFullText, languageOf, wordFields } from '../sql/lower-keywords.js';
import { asPhrase, type TermAnalysis } from '../sql/lower-tests.js';
import type { TableFacts } from '../sql/planning/statistics.js';

/**
 * Asks the database what only it knows about the terms: which patterns are broken, which words are stop words, and how
 * the text in which words are looked for is indexed. Most searches have neither patterns nor words, and ask nothing.
 * `criteria` are all the search's conditions on fields, wherever they stand.
 */
export async function analyzeTerms(
  session: Session,
  { view, keywords }: Search,
  criteria: readonly FieldCriterion[],
  factsOf: (table: Table) => Promise<TableFacts>,
): Promise<TermAnalysis> {
  await refuseBrokenPatterns(session, criteria);
  const brokenPatterns = new Set<string>();
  for (const { text, checks } of keywords) {
    const isPattern = checks.map(innerTest).some((test) => test.kind === 'pattern' && test.pattern === text);
    if (isPattern && (await session.patternError(text))) brokenPatterns.add(text);
  }

  const texts = new Set(keywords.length > 0 && hasFullText(view) ? keywords.map(asPhrase) : []);
  const sources = texts.size > 0 ? wordFields(view).flatMap((field) => field.sources) : [];
  for (const check of criteria.flatMap(({ demands }) => demands.flat())) {
    const test = innerTest(check);
    if (test.kind !== 'words') continue;
    for (const text of [test.text, ...splitKeywords(test.text).map(asPhrase)]) texts.add(text);
    sources.push(check.source);
  }
  const facts = new Map<Table, TableFacts>();
  for (const table of new Set(sources.map(({ path }) => endOf(view.model.table, path)))) {
    facts.set(table, await factsOf(table));
  }
  const stopWords = texts.size > 0 ? await session.stopWords([...texts], languageOf(view)) : new Set<string>();
  return { brokenPatterns, stopWords, facts };
}

async function refuseBrokenPatterns(session: Session, criteria: readonly FieldCriterion[]): Promise<void> {
  const problems: Problem[] = [];
  for (const { demands, at } of criteria) {
    const [test] = demands.flat().map(innerTest);
    const fault = test?.kind === 'pattern' && (await session.patternError(test.pattern));
    if (fault) problems.push({ code: 'invalid_value', path: at, message: t('value.brokenPattern', { fault }) });
  }
  if (problems.length > 0) throw new SearchError(problems);
}

function innerTest({ test }: Check): Test {
  return test.kind === 'element' ? test.test : test;
}
