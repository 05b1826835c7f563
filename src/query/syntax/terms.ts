// The parts of one comparison: its key, its operator and its value.

import { type OperatorName, operatorNames, type Scalar } from '../../schema/condition.js';
import { didYouMean } from '../../schema/nearest.js';
import { t } from './messages.js';
import { bareValue, isBareKey, operatorSymbols, unquote } from './spelling.js';
import { close, is, type Span, type Token, type Tokens, unexpected } from './tokens.js';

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

/** Whether an operator can start with this token. */
export function startsOperator({ text }: Token): boolean {
  const name = text.toLowerCase();
  return operators.has(name) || operatorNames.some((other) => other.startsWith(`${name}_`));
}

export function isKey(token: Token): boolean {
  return token.kind === 'key' || (token.kind === 'word' && isBareKey(token.text));
}

export function parseKey(tokens: Tokens, allowed: string): Placed<string> {
  const token = tokens.take();
  if (isKey(token)) return { value: token.kind === 'key' ? unquote(token.text) : token.text, place: token };
  const mayBeName = token.kind !== 'end' && token.kind !== 'symbol';
  throw unexpected(token, allowed, mayBeName ? t('syntax.adviseName') : '');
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
  const wanted = t('syntax.wantOperator', { operators: operatorList });
  if (first.kind === 'end') throw unexpected(first, wanted);
  const guess = first.kind === 'word' && name.length > 3 ? didYouMean(name, operatorNames) : '';
  throw unexpected(first, wanted, guess || t('syntax.adviseBackticks'), 'unknown_operator');
}

export function parseTerms(tokens: Tokens, op: OperatorName): Placed<Scalar | Scalar[]> {
  const start = tokens.peek();
  if (tokens.accept('(')) {
    const items = parseList(tokens, () => parseScalar(tokens), t('syntax.wantItem'));
    return placedList(items, tokens.since(start));
  }
  const first = parseScalar(tokens);
  if (op !== 'between') return first;
  if (!tokens.accept('and')) throw unexpected(tokens.peek(), t('syntax.wantUpperEnd'));
  return placedList([first, parseScalar(tokens)], tokens.since(start));
}

/** Reads up to and including the closing parenthesis. */
export function parseList<T>(tokens: Tokens, parseItem: () => T, allowedAfterItem: string): T[] {
  if (tokens.accept(')')) return [];
  const items = [parseItem()];
  while (tokens.accept(',')) items.push(parseItem());
  close(tokens, allowedAfterItem);
  return items;
}

export function parseScalar(tokens: Tokens): Placed<Scalar> {
  const token = tokens.take();
  if (token.kind === 'string') return { value: unquote(token.text), place: token };
  if (token.kind === 'literal') return { value: bareValue(token.text), place: token };
  if (is(token, 'true') || is(token, 'false')) return { value: is(token, 'true'), place: token };
  const advice = is(token, 'null') ? t('syntax.adviseNull') : '';
  throw unexpected(token, t('syntax.wantValue'), advice);
}
