// Gives a formula's syntax its fields and types.

import type { Field, Link } from '../../registry/field.js';
import { keyOfPath, keyOfSource } from '../../registry/paths.js';
import { type ColumnType, isDated, isNumeric } from '../../schema/column-type.js';
import { searchError } from '../../schema/errors.js';
import type { AggregateSyntax, FormulaSyntax } from '../../schema/formula.js';
import { capitalized } from '../../schema/labels.js';
import { canRepeat, isMany } from '../../schema/relations.js';
import { quoted } from '../schemas.js';
import type { AggregateFormula, Criterion, Formula } from '../search.js';
import { formulaPhrase } from '../summary.js';
import { printFormula, printKey } from '../syntax/print.js';
import { withType } from '../type-tests.js';
import {
  addProblem,
  type ConditionLocation,
  countTowardLimit,
  inside,
  unknownKey,
  type ValidationContext,
} from '../validation-context.js';
import { countType, exactType, type FunctionName, numberInJson, signatures } from './functions.js';
import { t } from './messages.js';

export interface FormulaValidation extends ValidationContext {
  /** Validates the `where` of an aggregate. */
  checkWhere(validation: ValidationContext, input: unknown, place: ConditionLocation): Criterion | undefined;
}

/** Some engines repeat an aggregate's argument, so the SQL grows exponentially with their nesting. */
const mostAggregateLevels = 4;

/** Gives `undefined` only after it has added a problem, whose path leads through the syntax. */
export function checkFormula(
  validation: FormulaValidation,
  syntax: FormulaSyntax,
  place: ConditionLocation,
): Formula | undefined {
  switch (syntax.kind) {
    case 'key':
      return checkKey(validation, syntax.key, place);
    case 'number':
      return { kind: 'number', value: syntax.value, type: exactType };
    case 'arithmetic':
      return checkArithmetic(validation, syntax, place);
    case 'part': {
      const of = checkArgument(validation, syntax.part, syntax.of, inside(place, 'of'));
      return of && { kind: 'part', part: syntax.part, of, type: signatures[syntax.part].gives(of.type) };
    }
    case 'aggregate':
      countTowardLimit(validation, 'conditions', 1, place.at);
      return checkAggregate(validation, syntax, place);
  }
}

function checkKey(validation: ValidationContext, key: string, place: ConditionLocation): Formula | undefined {
  const { at, within, lookup } = place;
  const field = lookup.field(key, within);
  if (!field) return unknownKey(validation, key, at, within);
  const refuse = (message: string): undefined => addProblem(validation, 'invalid_query', at, message);
  if (field.kind === 'link')
    return refuse(t('formula.isRelation', { key: quoted(key), example: `count(${printKey(key)})` }));
  if (field.sources.length > 1) return refuse(t('formula.severalColumns', { key: quoted(key) }));
  if (isMany(field.path.slice(within?.path.length ?? 0))) {
    return refuse(t('formula.toMany', { label: field.label, example: aggregateFor(field, within) }));
  }
  if (!place.inMeasure) return { kind: 'value', field, type: field.type };
  return refuse(t('formula.outsideAggregate', { key: quoted(key), example: aggregateFor(field, within) }));
}

/** An aggregate that would take the field: `sum(invoice: total)` for `invoice.total`. */
function aggregateFor({ path, sources: [source], type }: Field, within?: Link): string {
  const name = isNumeric(type) ? 'sum' : isDated(type) ? 'max' : 'count_distinct';
  const relation = keyOfPath(path.slice(within?.path.length ?? 0)) || undefined;
  return printFormula({
    kind: 'aggregate',
    function: name,
    relation,
    of: { kind: 'key', key: keyOfSource(source, path.length) },
  });
}

function checkArithmetic(
  validation: FormulaValidation,
  syntax: Extract<FormulaSyntax, { kind: 'arithmetic' }>,
  place: ConditionLocation,
): Formula | undefined {
  countTowardLimit(validation, 'conditions', 1, place.at);
  const { operator } = syntax;
  const [left, right] = (['left', 'right'] as const).map((side) =>
    checkFormula(validation, syntax[side], { ...place, at: [...place.at, side] }),
  );
  if (!left || !right) return undefined;
  const isDay = ({ type }: Formula): boolean => isDated(type) && type.period !== 'year';
  const inJson = operator === '-' && (isDay(left) || isDay(right)) ? signatures.day.inJson : numberInJson;
  const sides = { left: yearAsNumber(readAs(left, inJson)), right: yearAsNumber(readAs(right, inJson)) };
  const wrong = (['left', 'right'] as const).find((side) => !isNumeric(sides[side].type));
  if (!wrong || (operator === '-' && isDay(sides.left) && isDay(sides.right))) {
    return { kind: 'arithmetic', operator, ...sides, type: exactType };
  }
  return refuseType(validation, 'formula.needsNumber', quoted(operator), sides[wrong], {
    ...place,
    at: [...place.at, wrong],
  });
}

function checkArgument(
  validation: FormulaValidation,
  name: FunctionName,
  syntax: FormulaSyntax,
  place: ConditionLocation,
): Formula | undefined {
  const { takes, inJson, refusal } = signatures[name];
  const given = checkFormula(validation, syntax, place);
  if (!given) return undefined;
  const typed = readAs(given, inJson);
  return (
    [typed, yearAsNumber(typed)].find(({ type }) => takes(type)) ??
    refuseType(validation, refusal, `${name}()`, given, place)
  );
}

export function checkAggregate(
  validation: FormulaValidation,
  syntax: AggregateSyntax,
  place: ConditionLocation,
): AggregateFormula | undefined {
  const levels = (place.aggregateLevels ?? 0) + (syntax.of ? 1 : 0);
  if (levels > mostAggregateLevels) {
    throw searchError('too_large', place.at, t('formula.tooManyLevels', { limit: mostAggregateLevels }));
  }
  const link = syntax.relation === undefined ? undefined : checkRelation(validation, syntax.relation, place);
  if (syntax.relation !== undefined && !link) return undefined;

  const within = link ?? place.within;
  const inner = (part: string): ConditionLocation => {
    return { ...inside(place, part), within, inMeasure: false, groups: undefined, aggregateLevels: levels };
  };
  const signature = syntax.function === 'count' ? undefined : signatures[syntax.function];
  const of = syntax.of && checkArgument(validation, syntax.function as FunctionName, syntax.of, inner('of'));
  const where =
    syntax.where === undefined ? undefined : validation.checkWhere(validation, syntax.where, inner('where'));
  if ((syntax.of && !of) || (syntax.where !== undefined && !where)) return undefined;

  const { graph, model } = validation.view;
  const table = within?.target ?? model.table;
  const isModel = model.open || graph.nodeOf(table).configuration !== undefined;
  return {
    kind: 'aggregate',
    function: syntax.function,
    over: link ? 'relation' : place.inMeasure ? 'group' : 'table',
    link: within,
    table,
    plural: within?.plural ?? model.plural,
    ...(!link && !isModel && { reachedFrom: model.table }),
    of,
    where,
    type: signature && of ? signature.gives(of.type) : countType,
  };
}

function checkRelation(validation: ValidationContext, key: string, place: ConditionLocation): Link | undefined {
  const { lookup, within } = place;
  const at = [...place.at, 'relation'];
  const link = lookup.link(key, within);
  if (!link) {
    if (!lookup.field(key, within)) return unknownKey(validation, key, at, within, 'relation');
    const example = `count(where ${printKey(key)} exists)`;
    return addProblem(validation, 'unknown_field', at, t('formula.isField', { key: quoted(key), example }));
  }
  const steps = link.path.slice(within?.path.length ?? 0).flatMap((relation) => relation.steps);
  if (link.target.primaryKey.length > 0 || !steps.at(-1)?.many || !canRepeat(steps)) return link;
  return addProblem(validation, 'invalid_query', at, t('formula.notCountable', { label: link.label }));
}

/** A key inside JSON takes the type that its place in the formula calls for. */
function readAs(formula: Formula, type: ColumnType): Formula {
  if (formula.kind !== 'value' || !formula.field.sources[0].attribute.jsonPath) return formula;
  return { ...formula, type, field: { ...formula.field, type, sources: [withType(formula.field.sources[0], type)] } };
}

/** A year is a period, but among numbers it counts as its number, as in `year(sold) - built`. */
export function yearAsNumber(formula: Formula): Formula {
  if (formula.type.period !== 'year') return formula;
  return { kind: 'part', part: 'year', of: formula.kind === 'part' ? formula.of : formula, type: countType };
}

function refuseType(
  validation: ValidationContext,
  refusal: (typeof signatures)[FunctionName]['refusal'],
  name: string,
  given: Formula,
  { at, within }: ConditionLocation,
): undefined {
  const { kind } = given.type;
  const advice = kind === 'text' ? 'Number' : kind === 'boolean' ? 'Count' : isDated(given.type) ? 'Dates' : undefined;
  const sentences = [
    t(refusal, { name, label: capitalized(formulaPhrase(given, within)) }),
    ...(advice && refusal === 'formula.needsNumber' ? [t(`formula.advise${advice}`)] : []),
  ];
  return addProblem(validation, 'invalid_query', at, sentences.join(' '));
}
