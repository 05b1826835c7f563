import { activeLanguage, fill } from '../i18n/translate.js';
import type { Field, Link } from '../registry/field.js';
import { linkOver } from '../registry/paths.js';
import { isDated } from '../schema/column-type.js';
import { capitalized, uncapitalized } from '../schema/labels.js';
import { isMany } from '../schema/relations.js';
import { t } from './formulas/messages.js';
import { labelOf, namesOf, phraseOf } from './formulas/phrases.js';
import { familyOf, type Operator, operatorLabel, operatorNamed } from './operators.js';
import { type Criterion, type FieldCriterion, type Formula, formulaOf, type Grouping, type Search } from './search.js';
import { mayBeFormula } from './syntax/spelling.js';
import { periodLabel } from './values/period-words.js';
import { type QueryWords, queryWords } from './words.js';

const termsShown = 10;

/**
 * "where Year > 1990, Name contains bug", or of a summary "Total of price by make, where Year > 1990".
 * Empty where the search lists every record.
 */
export function summaryOf(
  { where, keywords, grouping }: Pick<Search, 'where' | 'keywords' | 'grouping'>,
  words: QueryWords,
): string {
  const listed = (excluded: boolean): string =>
    keywords.flatMap((keyword) => (keyword.excluded === excluded ? `“${keyword.text}”` : [])).join(' ');
  const [wanted, unwanted] = [listed(false), listed(true)];
  const clauses = [
    grouping && groupingPhrase(grouping),
    wanted && fill(words['summary.keywords'], { keywords: wanted }),
    unwanted && fill(words['summary.excluded'], { keywords: unwanted }),
    where && fill(words['summary.where'], { conditions: describe(where, words) }),
    grouping?.having && t('formula.having', { conditions: describe(grouping.having, words) }),
  ];
  return clauses.filter(Boolean).join(', ');
}

function groupingPhrase({ keys, measures }: Grouping): string {
  const listed = (fields: readonly Field[]): string =>
    new Intl.ListFormat(activeLanguage().tag).format(fields.map(({ label }) => uncapitalized(label)));
  if (measures.length === 0) return t('formula.distinct', { keys: listed(keys) });
  return capitalized(
    keys.length > 0 ? t('formula.groupedBy', { measures: listed(measures), keys: listed(keys) }) : listed(measures),
  );
}

/** A formula as it reads inside a sentence: "total of invoice total in 2023". Its keys are relative to `within`. */
export function formulaPhrase(formula: Formula, within?: Link): string {
  const describeWhere = (where: Criterion, link?: Link): string =>
    phrase(where, { words: { ...queryWords, ...activeLanguage().catalog }, within: link });
  return phraseOf(formula, { within, describe: describeWhere });
}

/** One condition in words. */
export function describe(criterion: Criterion, words: QueryWords): string {
  return phrase(criterion, { words, top: true });
}

interface Voice {
  readonly words: QueryWords;
  /** At the top, commas stand for "and". */
  readonly top?: boolean;
  readonly within?: Link;
}

function phrase(criterion: Criterion, voice: Voice): string {
  const { words, within } = voice;
  const enclosed = (inner: Criterion, link = within): string => `(${phrase(inner, { words, within: link })})`;
  switch (criterion.kind) {
    case 'and':
    case 'or': {
      const parts = flattened(criterion.parts, criterion.kind);
      if (parts.length === 1) return phrase(parts[0] as Criterion, voice);
      const texts = parts.map((part) => ('parts' in part ? enclosed(part) : phrase(part, { words, within })));
      if (criterion.kind === 'or') return texts.join(` ${words['summary.or']} `);
      const joint = voice.top ? ', ' : ` ${words['summary.and']} `;
      const row = sharedRows(parts, within).join(` ${words['summary.and']} `);
      if (!row) return texts.join(joint);
      // The remark follows the last condition that goes through a related list, and not those after it.
      const end = parts.findLastIndex((part) => sharedRows([part, part], within).length > 0) + 1;
      const remarked = fill(words['summary.sameRow'], { conditions: texts.slice(0, end).join(joint), row });
      return [remarked, ...texts.slice(end)].join(joint);
    }
    case 'not':
      return fill(words['summary.not'], { condition: enclosed(criterion.part) });
    case 'field':
      return fieldPhrase(criterion, voice);
    case 'filter': {
      const { label, term } = criterion;
      return term === undefined ? label : fill(words['summary.filter'], { label, value: termText(term, voice) });
    }
    case 'relation': {
      const { link, match, where } = criterion;
      const names = namesOf(link, within);
      if (!where) return fill(words[match === 'none' ? 'summary.none' : 'summary.any'], names);
      return fill(words[`summary.${match}Where`], { ...names, condition: enclosed(where, link) });
    }
  }
}

function fieldPhrase({ field, operator, terms }: FieldCriterion, voice: Voice): string {
  const { words, within } = voice;
  if (field.kind === 'link')
    return fill(words[operator.negates ? 'summary.none' : 'summary.any'], namesOf(field, within));
  const formula = isWritten(field) ? formulaOf(field) : undefined;
  if (formula?.kind === 'aggregate' && formula.function === 'count' && formula.over === 'relation' && formula.link) {
    const { link, where } = formula;
    const values = { ...namesOf(link, within), comparison: comparison(operator, undefined, terms, voice) };
    if (!where) return fill(words['summary.count'], values);
    return fill(words['summary.countWhere'], { ...values, condition: `(${phrase(where, { words, within: link })})` });
  }
  const label = labelOf(field, within);
  if (!operator.negates || !isMany(field.path.slice(within?.path.length ?? 0))) {
    return `${label} ${comparison(operator, field, terms, voice)}`;
  }
  if (operator.name === 'blank') return fill(words['summary.allBlank'], { label });
  // "Owner ≠ Ada" would read as "some owner is not Ada".
  const positive = comparison(operatorNamed(operator.negates), field, terms, voice);
  return fill(words['summary.noRow'], { condition: `${label} ${positive}` });
}

function comparison(
  operator: Operator,
  field: Field | undefined,
  terms: FieldCriterion['terms'],
  voice: Voice,
): string {
  const { words } = voice;
  const label = operatorLabel(operator.name, field, words);
  const hasOwnWord =
    label !== operatorLabel(operator.name, undefined, words) ||
    (field && ['choice', 'boolean'].includes(familyOf(field)));
  const sign = hasOwnWord ? label : (operator.symbol ?? label);
  const texts = terms
    .slice(0, termsShown)
    .map((term) =>
      termText(typeof term === 'string' && field && isDated(field.type) ? periodLabel(term) : term, voice),
    );
  if (operator.terms === 0) return sign;
  if (operator.terms !== 'list') return `${sign} ${texts.join(` ${words['summary.and']} `)}`;
  if (terms.length > termsShown) texts.push(fill(words['summary.more'], { count: terms.length - termsShown }));
  return `${sign} (${texts.join(', ') || words['summary.nothing']})`;
}

function termText(term: string | boolean | Field, { words, within }: Voice): string {
  if (typeof term === 'boolean') return words[`summary.${term}`];
  if (typeof term !== 'string')
    return isWritten(term)
      ? uncapitalized(term.label)
      : fill(words['summary.otherField'], { label: labelOf(term, within) });
  // Quotes keep a term from reading as part of the sentence.
  return /^$|^\s|\s$|[,()]|\s(and|or)\s/i.test(term) ? `“${term}”` : term;
}

/** Whether it is a formula that the query spells out, and not one that a model has named. */
function isWritten(field: Field): boolean {
  return formulaOf(field) !== undefined && mayBeFormula(field.key);
}

function flattened(parts: readonly Criterion[], kind: 'and' | 'or'): Criterion[] {
  return parts.flatMap((part) =>
    'parts' in part && (part.kind === kind || part.parts.length === 1) ? flattened(part.parts, kind) : [part],
  );
}

/** The to-many relations whose one row several of these conditions speak of. */
function sharedRows(parts: readonly Criterion[], within?: Link): string[] {
  const rowsOf = (criterion: Criterion): Link[] => {
    if ('parts' in criterion) return criterion.parts.flatMap(rowsOf);
    if (criterion.kind !== 'field' || criterion.operator.negates || criterion.operator.name === 'all_of') return [];
    const { path } = criterion.field;
    const start = within?.path.length ?? 0;
    return path.flatMap((relation, index) =>
      index >= start && relation.many ? linkOver(path.slice(0, index + 1)) : [],
    );
  };
  const perPart = parts.map(rowsOf);
  const shared = perPart
    .flat()
    .filter(({ key }) => perPart.filter((links) => links.some((link) => link.key === key)).length > 1);
  return [...new Set(shared.map((link) => link.singular))];
}
