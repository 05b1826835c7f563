import type { Check, Keyword, Search, ValueTest } from '../query/search.js';
import type { Field } from '../registry/field.js';
import type { Document } from '../registry/model.js';
import { defaultLanguage } from '../registry/resolve.js';
import type { ModelView } from '../registry/view.js';
import { bind, closed } from './binding.js';
import { isUnspaced, literalTests } from './literal-words.js';
import { anyCheck, type Scope } from './lower.js';
import { asPhrase, type TermAnalysis } from './lower-tests.js';
import { always, and, not, or, type Predicate, type RowVariable } from './predicate.js';

type Typed = Pick<Keyword, 'text' | 'excluded'>;

export function languageOf({ model }: ModelView): string {
  return model.document?.language ?? defaultLanguage;
}

export function hasFullText(view: ModelView): boolean {
  return view.document !== undefined || view.keywordFields.some(({ match }) => match === 'search');
}

/** The fields in which the database looks for keywords as words. */
export function wordFields({ keywordFields, document }: ModelView): Field[] {
  return [
    ...keywordFields.flatMap(({ field, match }) => (match === 'search' ? field : [])),
    ...(document?.parts.map(({ field }) => field) ?? []),
  ];
}

/** The keywords that full-text search looks for, and so ranks by. */
export function wantedWords(
  { keywords }: { readonly keywords: readonly Typed[] },
  { stopWords }: TermAnalysis,
): string[] {
  return keywords.filter((keyword) => !keyword.excluded && !stopWords.has(asPhrase(keyword))).map(({ text }) => text);
}

/**
 * What full-text fields do with a keyword. Stop words alone are looked for as substrings. Beside other words one is
 * `dropped` from the search, or if it is excluded, left to the other fields.
 */
export function fullTextUse(
  keyword: Typed,
  keywords: readonly Typed[],
  termAnalysis: TermAnalysis,
): 'words' | 'substring' | 'dropped' | 'nothing' {
  if (isUnspaced(keyword.text) || !termAnalysis.stopWords.has(asPhrase(keyword))) return 'words';
  if (wantedWords({ keywords }, termAnalysis).length === 0) return 'substring';
  return keyword.excluded ? 'nothing' : 'dropped';
}

/** Every keyword must match some keyword field, and each chooses its related rows afresh. */
export function lowerKeywords(search: Search, scope: Scope): Predicate {
  const { view, keywords } = search;
  if (keywords.length === 0) return always;
  const { document } = view;
  const fields = view.keywordFields.flatMap(({ field, match }) => (match === 'search' ? field : []));
  const checks = (over: readonly Field[], test: ValueTest): Check[] =>
    over.flatMap(({ sources }) => sources.map((source) => ({ source, test })));

  const lowered = keywords.map((keyword): Predicate => {
    const { text, excluded } = keyword;
    const use = fullTextUse(keyword, keywords, scope.termAnalysis);
    if (use === 'dropped') return always;
    const parts = [anyCheck(keyword.checks, scope)];
    if (use === 'words') {
      parts.push(
        anyCheck(checks(fields, { kind: 'words', text: asPhrase(keyword), language: languageOf(view) }), scope),
      );
      if (document) parts.push(closed(inDocument(document, text, scope.row, scope.termAnalysis)));
    } else if (use === 'substring') {
      const texts = wordFields(view).filter(({ type }) => type.kind === 'text');
      parts.push(anyCheck(checks(texts, { kind: 'text', place: 'anywhere', text }), scope));
    }
    const matches = bind({ kind: 'or', parts }, scope.newRow);
    return excluded ? not(matches) : matches;
  });
  return and(lowered);
}

function inDocument(document: Document, text: string, row: RowVariable, termAnalysis: TermAnalysis): Predicate {
  const { table } = row;
  const asWritten = document.parts.flatMap(({ field: { key, sources } }) => {
    const tests = literalTests(text, {
      table,
      name: key,
      vector: document.stored,
      facts: termAnalysis.facts?.get(table),
    });
    const { attribute } = sources[0];
    return tests.length > 0 ? [and(tests.map((test) => ({ kind: 'test', row, attribute, test })))] : [];
  });
  // Only a stored vector may have been cut into words by a parser that knows the script.
  if (isUnspaced(text) && !document.stored) return or(asWritten);
  return or([...asWritten, { kind: 'words', row, document, text }]);
}
