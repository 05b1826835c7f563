import type { Condition, ConditionValue, OperatorName } from '../../schema/condition.js';
import type { FormulaSyntax } from '../../schema/formula.js';
import { operatorNamed } from '../operators.js';
import { opensFormula, startsFormula } from './lookahead.js';
import { t } from './messages.js';
import { adviceAt, parseSum } from './parse-formula.js';
import {
  type Place,
  type Placed,
  parseKey,
  parseList,
  parseOperator,
  parseScalar,
  parseTerms,
  placedList,
} from './terms.js';
import { close, type Depth, deeper, is, type Span, type Tokens, tokenize, unexpected } from './tokens.js';

/** Holds whatever limit is configured, to keep the descent far from the end of the stack. */
const deepest = 250;

/**
 * Reads a condition in the text syntax. Only its grammar is checked here; keys and values are checked as they are in JSON.
 *
 * @example
 * parseCondition('sum(invoice: total) > 45'); // { field: 'sum(invoice: total)', op: 'gt', value: 45 }
 */
export function parseCondition(text: string, limits?: { depth: number }): Condition {
  return parsePlaced(text, limits).value;
}

export function parsePlaced(text: string, limits?: { depth: number }): Placed<Condition> {
  const tokens = tokenize(text);
  const condition = parseAlternatives(tokens, outermost(limits));
  const rest = tokens.peek();
  if (rest.kind === 'end') return condition;
  throw unexpected(rest, t('syntax.wantEnd'), t(is(rest, ')') ? 'syntax.adviseParenthesis' : 'syntax.adviseQuotes'));
}

/** Reads a formula, with the place of each of its parts. Only its grammar is checked here. */
export function parseFormula(text: string, limits?: { depth: number }): Placed<FormulaSyntax> {
  const tokens = tokenize(text);
  const formula = parseSum(tokens, outermost(limits), parseAlternatives);
  const rest = tokens.peek();
  if (rest.kind === 'end') return formula;
  throw unexpected(rest, t('syntax.wantFormulaEnd'), is(rest, ')') ? t('syntax.adviseParenthesis') : adviceAt(rest));
}

function outermost(limits?: { depth: number }): Depth {
  return { level: 0, limit: Math.min(limits?.depth ?? deepest, deepest) };
}

function parseAlternatives(tokens: Tokens, depth: Depth): Placed<Condition> {
  return parseChain(tokens, 'or', () => parseChain(tokens, 'and', () => parseOperand(tokens, depth)));
}

function parseChain(tokens: Tokens, word: 'and' | 'or', parseMember: () => Placed<Condition>): Placed<Condition> {
  const start = tokens.peek();
  const first = parseMember();
  const members = [first];
  while (tokens.accept(word)) members.push(parseMember());
  return members.length === 1 ? first : group(word, members, tokens.since(start));
}

function group(word: 'and' | 'or', members: readonly Placed<Condition>[], span: Span): Placed<Condition> {
  const { value, place } = placedList(members, span);
  return { value: word === 'and' ? { and: value } : { or: value }, place: { ...span, parts: { [word]: place } } };
}

function parseOperand(tokens: Tokens, depth: Depth): Placed<Condition> {
  const start = tokens.peek();
  const inner = deeper(depth, start);
  const placed = (value: Condition, parts: Place['parts']): Placed<Condition> => ({
    value,
    place: { ...tokens.since(start), parts },
  });

  if (tokens.accept('not')) {
    const { value, place } = parseOperand(tokens, inner);
    return placed({ not: value }, { not: place });
  }
  if (!opensFormula(tokens) && tokens.accept('(')) {
    const condition = parseAlternatives(tokens, inner);
    close(tokens, t('syntax.wantClose'));
    return condition;
  }
  for (const word of ['and', 'or'] as const) {
    if (!opens(tokens, word)) continue;
    const members = parseList(tokens, () => parseAlternatives(tokens, inner), t('syntax.wantMember'));
    return group(word, members, tokens.since(start));
  }
  for (const match of ['any', 'none', 'all'] as const) {
    if (!opens(tokens, match)) continue;
    const { value, parts } = parseRelated(tokens, inner);
    return placed({ ...value, match }, { ...parts, match: start });
  }
  if (opens(tokens, 'filter')) {
    const name = parseKey(tokens, t('syntax.wantFilter'));
    const term = tokens.accept(':') ? parseScalar(tokens) : undefined;
    close(tokens, term ? '")"' : t('syntax.wantFilterValue'));
    return placed(
      { filter: name.value, ...(term && { value: term.value }) },
      { filter: name.place, value: term?.place },
    );
  }
  return parseComparison(tokens, depth);
}

function parseComparison(tokens: Tokens, depth: Depth): Placed<Condition> {
  const start = tokens.peek();
  const isFormula = is(start, '(') || startsFormula(tokens);
  const { formula, ...left }: Side = isFormula ? parseSide(tokens, depth) : parseKey(tokens, t('syntax.wantCondition'));
  const op = parseOperator(tokens);
  const counted = formula?.value.kind === 'aggregate' && is(start, 'count') ? formula.value : undefined;
  if (counted?.relation !== undefined && !takesFormula(tokens, op.value)) {
    const terms = parseTerms(tokens, op.value);
    const count = { ...tokens.since(op.place), parts: { op: op.place, value: terms.place } };
    const { relation, where } = counted;
    return {
      value: { relation, ...(where && { where }), count: { op: op.value, value: terms.value } },
      place: { ...tokens.since(start), parts: { ...formula?.place.parts, count } },
    };
  }
  const term = parseValue(tokens, depth, op.value);
  return {
    value: { field: left.value, op: op.value, ...(term && { value: term.value }) },
    place: { ...tokens.since(start), parts: { field: left.place, op: op.place, value: term?.place } },
  };
}

/** A key, or the text of a formula. */
interface Side extends Placed<string> {
  readonly formula?: Placed<FormulaSyntax>;
}

function parseSide(tokens: Tokens, depth: Depth): Side {
  const start = tokens.peek();
  const formula = parseSum(tokens, depth, parseAlternatives);
  const place = tokens.since(start);
  return { value: formula.value.kind === 'key' ? formula.value.key : tokens.textOf(place), place, formula };
}

/** Whether the value's shape suits its operator is left to validation, which says so for JSON and text alike. */
function parseValue(tokens: Tokens, depth: Depth, op: OperatorName): Placed<ConditionValue> | undefined {
  if (operatorNamed(op).terms === 0) return undefined;
  if (!takesFormula(tokens, op)) return parseTerms(tokens, op);
  const { value, place } = parseSide(tokens, depth);
  return { value: { field: value }, place: { ...place, parts: { field: place } } };
}

/** After `in`, a parenthesis always opens a list. */
function takesFormula(tokens: Tokens, op: OperatorName): boolean {
  const { terms } = operatorNamed(op);
  return terms !== 2 && (terms === 1 || !is(tokens.peek(), '(')) && startsFormula(tokens);
}

/** Takes `word(`. Without the parenthesis the word is left alone, so that a column may be named `any`. */
function opens(tokens: Tokens, word: string): boolean {
  return is(tokens.peek(), word) && is(tokens.peek(1), '(') && tokens.accept(word) && tokens.accept('(');
}

function parseRelated(
  tokens: Tokens,
  depth: Depth,
): { value: { relation: string; where?: Condition }; parts: Place['parts'] } {
  const relation = parseKey(tokens, t('syntax.wantRelation'));
  const where = tokens.accept(':') ? parseAlternatives(tokens, depth) : undefined;
  close(tokens, t(where ? 'syntax.wantClose' : 'syntax.wantRelated'));
  return {
    value: { relation: relation.value, ...(where && { where: where.value }) },
    parts: { relation: relation.place, where: where?.place },
  };
}
