// Formulas in plain words.

import type { Field, Link } from '../../registry/field.js';
import { labelAlong } from '../../registry/paths.js';
import { isDated } from '../../schema/column-type.js';
import { uncapitalized } from '../../schema/labels.js';
import { singular } from '../../schema/nouns.js';
import type { AggregateFormula, Criterion, Formula } from '../search.js';
import { operandTexts } from '../syntax/print.js';
import { t } from './messages.js';

export interface Wording {
  /** The relation that labels are relative to. */
  readonly within?: Link;
  /** Says an aggregate's `where`, whose labels are relative to `link`. */
  describe(where: Criterion, link?: Link): string;
}

const signs = { '+': '+', '-': '−', '*': '×', '/': '÷' } as const;

export function phraseOf(formula: Formula, wording: Wording): string {
  switch (formula.kind) {
    case 'value':
      return uncapitalized(labelOf(formula.field, wording.within));
    case 'number':
      return formula.value;
    case 'arithmetic': {
      const [left, right] = operandTexts<Formula>(formula, (part) => phraseOf(part, wording));
      if (isDated(formula.left.type)) return t('formula.daysBetween', { start: right, end: left });
      return `${left} ${signs[formula.operator]} ${right}`;
    }
    case 'part':
      return t(`formula.${formula.part}`, { value: argumentPhrase(formula.of, wording) });
    case 'aggregate': {
      const { where, link } = formula;
      const aggregate = unfilteredPhrase(formula, wording);
      const period = periodOf(formula);
      if (period) return t('formula.during', { aggregate, period });
      return where ? t('formula.where', { aggregate, condition: wording.describe(where, link) }) : aggregate;
    }
  }
}

function argumentPhrase(formula: Formula, wording: Wording): string {
  const text = phraseOf(formula, wording);
  return formula.kind === 'arithmetic' && !isDated(formula.left.type) ? `(${text})` : text;
}

/** The year, quarter or month that `where` asks for. "In 2023" needs no field's name where the rows have only one date. */
function periodOf({ where, table }: AggregateFormula): string | undefined {
  if (where?.kind !== 'field' || where.operator.name !== 'eq' || where.field.kind !== 'field') return undefined;
  const [date, ...others] = table.columns.filter(({ type }) => isDated(type));
  const [term] = where.terms;
  const isPeriod = typeof term === 'string' && /^\d{4}(-\d\d|-Q\d)?$/.test(term);
  return isPeriod && others.length === 0 && where.field.sources[0].attribute === date ? term : undefined;
}

function unfilteredPhrase({ function: name, over, link, plural, of }: AggregateFormula, wording: Wording): string {
  const { within } = wording;
  const related = over === 'relation' && link ? namesOf(link, within) : undefined;
  if (name === 'count' || !of) {
    return t(over === 'table' ? 'formula.countAll' : 'formula.count', { rows: related?.rows ?? plural });
  }
  // A field is named with its relation, "invoice total". Anything else is followed by it.
  const own = argumentPhrase(of, of.kind === 'value' ? wording : { ...wording, within: link });
  // "Total of total" says too little.
  const isVague = over === 'group' && of.kind === 'value' && /^(total|sum|count|average)$/.test(own);
  const value = isVague ? `${singular(plural)} ${own}` : own;
  const dated = isDated(of.type) && ({ min: 'first', max: 'latest' } as const)[name as 'min' | 'max'];
  const aggregate = t(`formula.${dated || name}`, { value });
  if (over === 'table') return t('formula.ofAll', { aggregate, rows: plural });
  return related && of.kind !== 'value' ? t('formula.ofRelated', { aggregate, rows: related.rows }) : aggregate;
}

/** A field's label without the relations that lead to `within`. */
export function labelOf(field: Field, within?: Link): string {
  return within ? labelAlong(field.path.slice(within.path.length), field.ownLabel) : field.label;
}

/** What one of a relation's rows and several are called in a sentence. */
export function namesOf(link: Link, within?: Link): { row: string; rows: string } {
  const before = link.path.slice(within?.path.length ?? 0, -1);
  return {
    row: uncapitalized(labelAlong(before, link.singular)),
    rows: uncapitalized(labelAlong(before, link.plural)),
  };
}
