import { splitKeywords } from '../../query/keywords.js';
import type { Check, Criterion, Search, Test } from '../../query/search.js';
import type { Field, Source } from '../../registry/field.js';
import { keyOfSource } from '../../registry/paths.js';
import { isFragment } from '../../sql/literal-words.js';
import { languageOf, wordFields } from '../../sql/lower-keywords.js';
import { type Needle, word } from './spans.js';

/** What a search looked for in one column. */
export interface Sought {
  readonly needles: Needle[];
  /** Words that count in any of their forms. */
  readonly words: string[];
  /** Words that count in any near spelling. */
  readonly similar: string[];
  readonly patterns: string[];
}

/** By key, for those columns in which the search looked for some text. */
export function soughtByColumn(search: Search): Map<string, Sought> {
  const checks = [...keywordChecks(search), ...positiveChecks(search.where)];
  const byColumn = new Map<string, Sought>();
  for (const column of checks.length > 0 ? search.columns : []) {
    // A choice is shown by its label, which is not the text that was searched.
    if (column.kind !== 'field' || column.choices) continue;
    const keys = column.sources.map(keyOfSource);
    const sought: Sought = { needles: [], words: [], similar: [], patterns: [] };
    for (const { source, test } of checks) {
      if (holdsText(source) && keys.includes(keyOfSource(source))) add(sought, test, keys.length > 1);
    }
    if (Object.values(sought).some((list) => list.length > 0)) byColumn.set(column.key, sought);
  }
  return byColumn;
}

/** The fields in which keywords are looked for as words, by the database or by a keyword index. */
export function fullTextFields({ view }: Search): Field[] {
  return [...wordFields(view), ...(view.keywordIndex?.fields ?? []).map(({ field }) => field)];
}

function keywordChecks(search: Search): Check[] {
  const sources = fullTextFields(search).flatMap((field) => field.sources);
  const language = languageOf(search.view);
  return search.keywords
    .filter(({ excluded }) => !excluded)
    .flatMap(({ text, checks }) => [
      ...checks,
      ...sources.map((source): Check => ({ source, test: { kind: 'words', text, language } })),
    ]);
}

function positiveChecks(criterion: Criterion | undefined): readonly Check[] {
  switch (criterion?.kind) {
    case 'and':
    case 'or':
      return criterion.parts.flatMap(positiveChecks);
    case 'relation':
      return criterion.match === 'none' ? [] : positiveChecks(criterion.where);
    case 'field':
      return criterion.operator.negates ? [] : criterion.demands.flat();
    default:
      return [];
  }
}

function holdsText({ attribute: { type } }: Source): boolean {
  return ['text', 'other', 'uuid'].includes((type.element ?? type).kind);
}

/** Where a column shows several values side by side, the start of one is not the start of the cell. */
function add(sought: Sought, test: Test, joined: boolean): void {
  switch (test.kind) {
    case 'text':
      sought.needles.push({ text: test.text, place: joined ? 'anywhere' : test.place });
      break;
    case 'oneOf':
      for (const text of test.values) sought.needles.push({ text, place: joined ? 'word' : 'whole' });
      break;
    case 'element':
      add(sought, test.test, joined);
      break;
    case 'pattern':
      sought.patterns.push(test.pattern);
      break;
    case 'similar':
      sought.similar.push(...(test.text.match(word) ?? []));
      break;
    case 'words':
      for (const { text, excluded } of splitKeywords(test.text)) {
        if (excluded) continue;
        sought.words.push(...(text.match(word) ?? []));
        if (isFragment(text)) sought.needles.push({ text, place: 'anywhere' });
      }
  }
}
