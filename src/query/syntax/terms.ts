// The parts of one comparison: its key, its operator and its value.

import { type ConditionValue, type OperatorName, operatorNames, type Scalar } from '../../schema/condition.js';
import { didYouMean } from '../../schema/nearest.js';
import { operatorNamed } from '../operators.js';
import { bareValue, isBareKey, operatorSymbols, unquote } from './spelling.js';
import { is, type Span, type Token, type Tokens, unexpected } from './tokens.js';

/** Where a value was written. `parts` has the same keys as the value, so that one path leads through both. */
export interface Place extends Span {
  readonly parts?: Readonly<Record<string, Place | undefined>>;
}

export interface Placed<T> {
  readonly value: T;
  readonly place: Place;
}

export function placedList<T>(items: readonly Placed<T>[], span: Span): Placed<T[]> {
  const parts = Object.fromEntries(items.map(({ place }, index) => [index, place]));
  return { value: items.map(({ value }) => value), place: { ...span, parts } };
}

const operators = new Map<string, OperatorName>([
  ...operatorNames.flatMap((name) => [[name, name] as const, [operatorSymbols[name] ?? name, name] as const]),
  ['==', 'eq'],
  ['<>', 'ne'],
]);
const operatorList = operatorNames.map((name) => operatorSymbols[name] ?? name).join(', ');
const withoutValue = new Set(operatorNames.filter((name) => operatorNamed(name).terms === 0));

function isKey(token: Token): boolean {
  return token.kind === 'key' || (token.kind === 'word' && isBareKey(token.text));
}

export function parseKey(tokens: Tokens, allowed: string): Placed<string> {
  const token = tokens.take();
  if (isKey(token)) return { value: token.kind === 'key' ? unquote(token.text) : token.text, place: token };
  const mayBeName = token.kind !== 'end' && token.kind !== 'symbol';
  throw unexpected(token, allowed, mayBeName ? ' If that is a name, put it in `backticks`.' : '');
}

export function parseOperator(tokens: Tokens): Placed<OperatorName> {
  const first = tokens.take();
  const name = first.text.toLowerCase();
  const oneWord = operators.get(name);
  if (oneWord) return { value: oneWord, place: first };

  const twoWords = operators.get(`${name}_${tokens.peek().text.toLowerCase()}`);
  if (twoWords) {
    tokens.take();
    return { value: twoWords, place: tokens.since(first) };
  }
  if (first.kind === 'end') throw unexpected(first, `an operator (${operatorList})`);
  const guess = first.kind === 'word' && name.length > 3 ? didYouMean(name, operatorNames) : '';
  const advice = guess || ' A name with spaces or punctuation goes in `backticks`.';
  throw unexpected(first, `an operator (${operatorList})`, advice, 'unknown_operator');
}

/** Whether the value's shape suits its operator is left to validation, which says so for JSON and text alike. */
export function parseValue(tokens: Tokens, op: OperatorName): Placed<ConditionValue> | undefined {
  if (withoutValue.has(op)) return undefined;
  if (op === 'between' || !isKey(tokens.peek())) return parseTerms(tokens, op);
  const { value, place } = parseKey(tokens, 'a field');
  return { value: { field: value }, place: { ...place, parts: { field: place } } };
}

export function parseTerms(tokens: Tokens, op: OperatorName): Placed<Scalar | Scalar[]> {
  const start = tokens.peek();
  if (tokens.accept('(')) {
    const items = parseList(tokens, () => parseScalar(tokens), '"," or ")"');
    return placedList(items, tokens.since(start));
  }
  const first = parseScalar(tokens);
  if (op !== 'between') return first;
  if (!tokens.accept('and')) throw unexpected(tokens.peek(), '"and" and the upper end of the range');
  return placedList([first, parseScalar(tokens)], tokens.since(start));
}

/** Reads up to and including the closing parenthesis. */
export function parseList<T>(tokens: Tokens, parseItem: () => T, allowedAfterItem: string): T[] {
  if (tokens.accept(')')) return [];
  const items = [parseItem()];
  while (tokens.accept(',')) items.push(parseItem());
  if (!tokens.accept(')')) throw unexpected(tokens.peek(), allowedAfterItem);
  return items;
}

export function parseScalar(tokens: Tokens): Placed<Scalar> {
  const token = tokens.take();
  if (token.kind === 'string') return { value: unquote(token.text), place: token };
  if (token.kind === 'literal') return { value: bareValue(token.text), place: token };
  if (is(token, 'true') || is(token, 'false')) return { value: is(token, 'true'), place: token };
  const advice = is(token, 'null') ? ' To find missing values, use the operator not_exists.' : '';
  throw unexpected(token, 'a value ("text" in quotes, a number, a date, true or false)', advice);
}
