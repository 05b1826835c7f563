// A formula stands wherever a field can because, once it is validated, it is one.

import type { Choice, Field, Link } from '../../registry/field.js';
import { type Problem, SearchError, searchError } from '../../schema/errors.js';
import type { FormulaSyntax } from '../../schema/formula.js';
import { capitalized } from '../../schema/labels.js';
import type { Formula, FormulaAttribute } from '../search.js';
import { formulaPhrase } from '../summary.js';
import { located } from '../syntax/locate.js';
import { parseFormula } from '../syntax/parse.js';
import { longestFormula } from '../syntax/spelling.js';
import type { Placed } from '../syntax/terms.js';
import type { ConditionLocation, ValidationContext } from '../validation-context.js';
import { checkFormula, type FormulaValidation } from './check.js';
import { t } from './messages.js';

/** The field that a formula's text stands for. Each problem with it has its position in that text. */
export function checkFormulaText(
  validation: FormulaValidation,
  text: string,
  place: ConditionLocation,
): Field | undefined {
  const { at } = place;
  if (text.length > longestFormula) throw searchError('too_large', at, t('formula.tooLong', { limit: longestFormula }));
  const syntax = parsed(validation, text, place);
  if (!syntax) return undefined;
  const problems: Problem[] = [];
  const formula = checkFormula({ ...validation, problems }, syntax.value, place);
  for (const problem of problems) {
    validation.problems.push({ ...located(problem, problem.path.slice(at.length), text, syntax.place), path: at });
  }
  return formula && formulaField(formula, text, place.within);
}

function parsed(
  { limits, problems }: ValidationContext,
  text: string,
  { at }: ConditionLocation,
): Placed<FormulaSyntax> | undefined {
  try {
    return parseFormula(text, limits);
  } catch (error) {
    if (!(error instanceof SearchError)) throw error;
    problems.push(...error.errors.map((problem) => ({ ...problem, path: at })));
    return undefined;
  }
}

/** The formula as a value of the record, or inside a relation of the related row. */
export function formulaField(formula: Formula, key: string, within?: Link): Field {
  const path = within?.path ?? [];
  const { type } = formula;
  const nullable = isNullable(formula);
  const label = capitalized(formulaPhrase(formula, within));
  const attribute: FormulaAttribute = { name: key, type, nullable, formula, depth: path.length };
  const sources = [{ path, attribute }] as const;
  return {
    kind: 'field',
    key,
    label,
    ownLabel: label,
    path,
    sources,
    type,
    nullable,
    many: false,
    choices: choicesOf(formula),
  };
}

export function isNullable(formula: Formula): boolean {
  return formula.kind !== 'aggregate' || !['count', 'count_distinct', 'sum'].includes(formula.function);
}

/** `min` and `max` give one of their argument's values, which keeps its label. */
function choicesOf(formula: Formula): readonly Choice[] | undefined {
  if (formula.kind === 'value') return formula.field.choices;
  const picks = formula.kind === 'aggregate' && (formula.function === 'min' || formula.function === 'max');
  return picks && formula.of ? choicesOf(formula.of) : undefined;
}
