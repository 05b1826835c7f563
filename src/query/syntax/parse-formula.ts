// The grammar of formulas. `parse.ts` has that of the conditions inside and around them.

import type { Condition } from '../../schema/condition.js';
import {
  type AggregateName,
  type ArithmeticOperator,
  aggregateNames,
  type FormulaSyntax,
  partNames,
} from '../../schema/formula.js';
import { didYouMean } from '../../schema/nearest.js';
import { t } from './messages.js';
import { isKey, type Placed, parseKey } from './terms.js';
import { close, type Depth, deeper, is, mistake, type Token, type Tokens, unexpected } from './tokens.js';

export type ConditionParser = (tokens: Tokens, depth: Depth) => Placed<Condition>;

const functionNames = [...aggregateNames, ...partNames];
// The tokenizer keeps `7/2` in one piece, since it could be a date.
const leadingNumber = /^([+-]?)(\d*)(\.\d+)?(?=$|\/)/;

export function isArithmetic(token: Token): boolean {
  return token.kind === 'symbol' && '+-*/'.includes(token.text);
}

export function parseSum(tokens: Tokens, depth: Depth, parseWhere: ConditionParser): Placed<FormulaSyntax> {
  const product = (): Placed<FormulaSyntax> =>
    parseChain(tokens, ['*', '/'], () => parseFactor(tokens, depth, parseWhere));
  return parseChain(tokens, ['+', '-'], product);
}

function parseChain(
  tokens: Tokens,
  operators: readonly ArithmeticOperator[],
  parseMember: () => Placed<FormulaSyntax>,
): Placed<FormulaSyntax> {
  const start = tokens.peek();
  let left = parseMember();
  for (;;) {
    const operator = operators.find((sign) => tokens.accept(sign));
    if (!operator) return left;
    const right = parseMember();
    left = {
      value: { kind: 'arithmetic', operator, left: left.value, right: right.value },
      place: { ...tokens.since(start), parts: { left: left.place, right: right.place } },
    };
  }
}

function parseFactor(tokens: Tokens, depth: Depth, parseWhere: ConditionParser): Placed<FormulaSyntax> {
  const start = tokens.peek();
  if (start.kind === 'literal') return parseNumber(tokens);
  if (tokens.accept('(')) {
    const inner = parseSum(tokens, deeper(depth, start), parseWhere);
    close(tokens, t('syntax.wantFormulaClose'), adviceAt(tokens.peek()));
    return inner;
  }
  if (start.kind === 'word' && is(tokens.peek(1), '(')) return parseCall(tokens, deeper(depth, start), parseWhere);
  const { value: key, place } = parseKey(tokens, t('syntax.wantFactor'));
  return { value: { kind: 'key', key }, place };
}

function parseNumber(tokens: Tokens): Placed<FormulaSyntax> {
  const token = tokens.peek();
  const [text, sign, whole, fraction = ''] = leadingNumber.exec(token.text) ?? [];
  if (!text) throw unexpected(token, t('syntax.wantFactor'), /\d[+-]/.test(token.text) ? t('syntax.adviseSpaces') : '');
  const value = `${sign === '-' ? '-' : ''}${whole || '0'}${fraction}`;
  return { value: { kind: 'number', value }, place: tokens.take(text.length) };
}

function parseCall(tokens: Tokens, depth: Depth, parseWhere: ConditionParser): Placed<FormulaSyntax> {
  const start = tokens.take();
  tokens.accept('(');
  const aggregate = aggregateNames.find((name) => is(start, name));
  if (aggregate) return parseAggregate(tokens, depth, parseWhere, aggregate, start);
  const part = partNames.find((name) => is(start, name));
  if (!part) {
    const advice =
      didYouMean(start.text, functionNames) || ` ${t('syntax.functions', { names: functionNames.join(', ') })}`;
    throw mistake(start, t('syntax.noFunction', { name: JSON.stringify(start.text.slice(0, 40)) }) + advice);
  }
  const of = parseSum(tokens, depth, parseWhere);
  close(tokens, t('syntax.wantFormulaClose'), adviceAt(tokens.peek()));
  return { value: { kind: 'part', part, of: of.value }, place: { ...tokens.since(start), parts: { of: of.place } } };
}

function parseAggregate(
  tokens: Tokens,
  depth: Depth,
  parseWhere: ConditionParser,
  name: AggregateName,
  start: Token,
): Placed<FormulaSyntax> {
  const isCount = name === 'count';
  const hasRelation = isCount ? countsRelation(tokens) : isKey(tokens.peek()) && is(tokens.peek(1), ':');
  const relation = hasRelation ? parseKey(tokens, t('syntax.wantRelation')) : undefined;
  const hasColon = hasRelation && tokens.accept(':');
  const of = isCount ? undefined : parseSum(tokens, depth, parseWhere);
  const where = (isCount && hasColon) || tokens.accept('where') ? parseWhere(tokens, depth) : undefined;
  const wanted = where ? 'syntax.wantClose' : isCount ? 'syntax.wantRelated' : 'syntax.wantAggregateClose';
  close(tokens, t(wanted), adviceAt(tokens.peek()));
  return {
    value: {
      kind: 'aggregate',
      function: name,
      ...(relation && { relation: relation.value }),
      ...(of && { of: of.value }),
      ...(where && { where: where.value }),
    },
    place: { ...tokens.since(start), parts: { relation: relation?.place, of: of?.place, where: where?.place } },
  };
}

/** Not so in `count()`, `count(*)` and `count(where …)`. A relation may be named `where`. */
function countsRelation(tokens: Tokens): boolean {
  if (tokens.accept('*') || is(tokens.peek(), ')')) return false;
  return !is(tokens.peek(), 'where') || is(tokens.peek(1), ':') || is(tokens.peek(1), ')');
}

/** In `total -1` the sign belongs to the number. */
export function adviceAt({ kind, text }: Token): string {
  return kind === 'literal' && /^[+-]/.test(text) ? t('syntax.adviseSpaces') : '';
}
