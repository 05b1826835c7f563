// From a test of one value to a predicate. Most tests stay as they are, but some need help from others.

import { type Keyword, splitKeywords } from '../query/keywords.js';
import { foldText } from '../query/same-text.js';
import type { ValueTest } from '../query/search.js';
import { asTextSource } from '../query/value-tests.js';
import type { Attribute } from '../registry/field.js';
import { hasSearchableText } from '../schema/column-type.js';
import { columnOf, type Table } from '../schema/table.js';
import { isUnspaced, literalTests } from './literal-words.js';
import type { TableFacts } from './planning/statistics.js';
import { and, never, not, or, type Predicate, type RowVariable } from './predicate.js';

/** What only the database can say about a search's terms. */
export interface TermAnalysis {
  /** Full-text terms that hold nothing but stop words. */
  readonly stopWords: ReadonlySet<string>;
  readonly brokenPatterns: ReadonlySet<string>;
  /** Of the tables in which words are looked for. */
  readonly facts?: ReadonlyMap<Table, TableFacts>;
}

type WordsTest = Extract<ValueTest, { kind: 'words' }>;

/** A keyword as a full-text query that holds no operator. */
export function asPhrase({ text }: Pick<Keyword, 'text'>): string {
  return `"${text.replaceAll('"', ' ')}"`;
}

export function lowerTest(row: RowVariable, attribute: Attribute, test: ValueTest, analysis: TermAnalysis): Predicate {
  const passing = (other: ValueTest): Predicate => ({ kind: 'test', row, attribute, test: other });
  const inner = test.kind === 'element' ? test.test : test;
  if (inner.kind === 'pattern' && analysis.brokenPatterns.has(inner.pattern)) {
    const literal: ValueTest = { kind: 'text', place: 'anywhere', text: inner.pattern };
    return passing(test.kind === 'element' ? { kind: 'element', test: literal } : literal);
  }
  if (test.kind === 'words') return lowerWords(row, attribute, test, analysis);
  if (test.kind !== 'element') return passing(test);
  if (inner.kind === 'words' && (isUnspaced(inner.text) || analysis.stopWords.has(inner.text))) {
    return passing({ kind: 'element', test: { kind: 'text', place: 'anywhere', text: inner.text } });
  }
  return and([...(inner.kind === 'text' ? inWholeText(row, attribute, inner.text) : []), passing(test)]);
}

/**
 * An array or a JSON value that has the text in an element has it in its own text too. That test is much quicker than
 * taking the value apart, and an index can serve it.
 */
function inWholeText(row: RowVariable, { name, jsonPath = [] }: Attribute, text: string): Predicate[] {
  const column = jsonPath.length === 0 ? columnOf(row.table, name) : undefined;
  if (!column || !hasSearchableText(column.type) || /["\\\p{Cc}]/u.test(foldText(text))) return [];
  const { attribute } = asTextSource({ path: [], attribute: column });
  return [{ kind: 'test', row, attribute, test: { kind: 'text', place: 'anywhere', text } }];
}

function lowerWords(row: RowVariable, attribute: Attribute, test: WordsTest, analysis: TermAnalysis): Predicate {
  const passing = (other: ValueTest): Predicate => ({ kind: 'test', row, attribute, test: other });
  const terms = splitKeywords(test.text);
  const isVector = attribute.type.kind === 'tsvector';
  const having = (clause: readonly Keyword[], has: (term: Keyword) => Predicate): Predicate => {
    const parts = clause.map((term) => (term.excluded ? not(has(term)) : has(term)));
    return and(clause.every(({ excluded }) => excluded) ? [passing({ kind: 'present' }), ...parts] : parts);
  };
  if (analysis.stopWords.has(test.text)) {
    // Full-text search would find nothing, so the words are looked for as they are.
    if (isVector || terms.length === 0) return never;
    return having(terms, ({ text }) => passing({ kind: 'text', place: 'anywhere', text }));
  }

  const column = { table: row.table, name: attribute.name, facts: analysis.facts?.get(row.table) };
  const literals = new Map(terms.map((term) => [term, isVector ? [] : literalTests(term.text, column)]));
  // The database would read `-18` as "not 18".
  const isPlain = (term: Keyword): boolean => literals.get(term)?.length === 0 && !/^-[\d.,]/.test(term.text);
  if (terms.every(isPlain)) return passing(test);

  const counts = (term: Keyword): boolean =>
    isUnspaced(term.text) || (/[\p{L}\p{N}]/u.test(term.text) && !analysis.stopWords.has(asPhrase(term)));
  const hasTerm = (term: Keyword): Predicate => {
    const literal = literals.get(term) ?? [];
    const asWritten = literal.length > 0 ? and(literal.map(passing)) : never;
    if (literal.length > 0 && isUnspaced(term.text)) return asWritten;
    return or([asWritten, passing({ ...test, text: asPhrase(term) })]);
  };
  const clauses = alternativesOf(terms).map((clause) => clause.filter(counts));
  return or(clauses.filter(({ length }) => length > 0).map((clause) => having(clause, hasTerm)));
}

/** The terms between one `or` and the next. */
function alternativesOf(terms: readonly Keyword[]): Keyword[][] {
  const alternatives: Keyword[][] = [[]];
  for (const term of terms) {
    if (/^or$/i.test(term.text) && !term.excluded && !term.phrase) alternatives.push([]);
    else alternatives.at(-1)?.push(term);
  }
  return alternatives;
}
