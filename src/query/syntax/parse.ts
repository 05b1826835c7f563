import type { Condition } from '../../schema/condition.js';
import {
  type Place,
  type Placed,
  parseKey,
  parseList,
  parseOperator,
  parseScalar,
  parseTerms,
  parseValue,
  placedList,
} from './terms.js';
import { is, mistake, type Span, type Tokens, tokenize, unexpected } from './tokens.js';

/** Holds whatever limit is configured, to keep the descent far from the end of the stack. */
const deepest = 250;

interface Depth {
  readonly level: number;
  readonly limit: number;
}

/** Reads the text syntax. Only its grammar is checked here; keys and values are checked as they are in JSON. */
export function parseCondition(text: string, limits?: { depth: number }): Condition {
  return parsePlaced(text, limits).value;
}

export function parsePlaced(text: string, limits?: { depth: number }): Placed<Condition> {
  const tokens = tokenize(text);
  const condition = parseAlternatives(tokens, { level: 0, limit: Math.min(limits?.depth ?? deepest, deepest) });
  const rest = tokens.peek();
  if (rest.kind === 'end') return condition;
  const advice = is(rest, ')') ? ' No parenthesis is open.' : ' A value with spaces or commas goes in "quotes".';
  throw unexpected(rest, '"and", "or" or the end', advice);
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
  if (depth.level > depth.limit) {
    throw mistake(start, `conditions may be nested at most ${depth.limit} levels deep.`, 'too_large');
  }
  const inner = { ...depth, level: depth.level + 1 };
  const placed = (value: Condition, parts: Place['parts']): Placed<Condition> => ({
    value,
    place: { ...tokens.since(start), parts },
  });

  if (tokens.accept('not')) {
    const { value, place } = parseOperand(tokens, inner);
    return placed({ not: value }, { not: place });
  }
  if (tokens.accept('(')) {
    const condition = parseAlternatives(tokens, inner);
    close(tokens, '"and", "or" or ")"');
    return condition;
  }
  for (const word of ['and', 'or'] as const) {
    if (!opens(tokens, word)) continue;
    const members = parseList(tokens, () => parseAlternatives(tokens, inner), '"and", "or", "," or ")"');
    return group(word, members, tokens.since(start));
  }
  for (const match of ['any', 'none', 'all'] as const) {
    if (!opens(tokens, match)) continue;
    const { value, parts } = parseRelated(tokens, inner);
    return placed({ ...value, match }, { ...parts, match: start });
  }
  if (opens(tokens, 'count')) {
    const { value, parts } = parseRelated(tokens, inner);
    const op = parseOperator(tokens);
    const terms = parseTerms(tokens, op.value);
    const count = { ...tokens.since(op.place), parts: { op: op.place, value: terms.place } };
    return placed({ ...value, count: { op: op.value, value: terms.value } }, { ...parts, count });
  }
  if (opens(tokens, 'filter')) {
    const name = parseKey(tokens, 'the name of a filter');
    const term = tokens.accept(':') ? parseScalar(tokens) : undefined;
    close(tokens, term ? '")"' : '":" and a value, or ")"');
    return placed(
      { filter: name.value, ...(term && { value: term.value }) },
      { filter: name.place, value: term?.place },
    );
  }

  const field = parseKey(tokens, 'a condition (a field, "not", "(", any, none, all, count or filter)');
  const op = parseOperator(tokens);
  const term = parseValue(tokens, op.value);
  return placed(
    { field: field.value, op: op.value, ...(term && { value: term.value }) },
    { field: field.place, op: op.place, value: term?.place },
  );
}

/** Takes `word(`. Without the parenthesis the word is left alone, so that a column may be named `count`. */
function opens(tokens: Tokens, word: string): boolean {
  return is(tokens.peek(), word) && is(tokens.peek(1), '(') && tokens.accept(word) && tokens.accept('(');
}

function close(tokens: Tokens, allowed: string): void {
  if (!tokens.accept(')')) throw unexpected(tokens.peek(), allowed);
}

function parseRelated(
  tokens: Tokens,
  depth: Depth,
): { value: { relation: string; where?: Condition }; parts: Place['parts'] } {
  const relation = parseKey(tokens, 'the name of a relation');
  const where = tokens.accept(':') ? parseAlternatives(tokens, depth) : undefined;
  close(tokens, where ? '"and", "or" or ")"' : '":" and a condition, or ")"');
  return {
    value: { relation: relation.value, ...(where && { where: where.value }) },
    parts: { relation: relation.place, where: where?.place },
  };
}
