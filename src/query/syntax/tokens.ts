import { type ErrorCode, SearchError } from '../../schema/errors.js';
import { bareKey } from './spelling.js';

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Token extends Span {
  /** A `literal` is an unquoted number, date or time. A `key` is one in backticks; a bare key is a `word`. */
  readonly kind: 'word' | 'literal' | 'string' | 'key' | 'symbol' | 'end';
  readonly text: string;
}

/** The tokens of one text, read on demand so that the first mistake is the one reported. */
export interface Tokens {
  peek(ahead?: number): Token;
  take(): Token;
  /** Takes the next token if it is this symbol, or this word in any case. */
  accept(text: string): boolean;
  /** From `start` to the end of the last token taken. */
  since(start: Span): Span;
}

const space = /\s*/y;
const shapes = [
  ['word', new RegExp(bareKey, 'uy')],
  ['literal', /[+-]?\.?\d[\p{L}\p{N}.:/+-]*/uy],
  ['symbol', /[!<>=]=|!~|<>|./suy],
] as const;
// Phones and word processors turn straight quotes into curly ones.
const closingMarks: Readonly<Record<string, string>> = { '"': '"', "'": "'", '`': '`', '“': '”', '‘': '’' };

export function tokenize(text: string): Tokens {
  const waiting: Token[] = [];
  let scanned = 0;
  let taken = 0;

  function peek(ahead = 0): Token {
    for (;;) {
      const token = waiting[ahead];
      if (token) return token;
      const next = tokenAt(text, scanned);
      waiting.push(next);
      scanned = next.end;
    }
  }
  function take(): Token {
    const token = peek();
    waiting.shift();
    taken = token.end;
    return token;
  }
  function accept(wanted: string): boolean {
    const found = is(peek(), wanted);
    if (found) take();
    return found;
  }
  return { peek, take, accept, since: ({ start }) => ({ start, end: taken }) };
}

export function is(token: Token, text: string): boolean {
  return token.text.toLowerCase() === text;
}

function tokenAt(text: string, from: number): Token {
  space.lastIndex = from;
  const start = from + (space.exec(text)?.[0].length ?? 0);
  const closingMark = closingMarks[text.charAt(start)];
  if (closingMark) return quotedAt(text, start, closingMark);
  for (const [kind, shape] of shapes) {
    shape.lastIndex = start;
    const found = shape.exec(text)?.[0];
    if (found) return { kind, text: found, start, end: start + found.length };
  }
  return { kind: 'end', text: '', start, end: start };
}

function quotedAt(text: string, start: number, closingMark: string): Token {
  for (let index = start + 1; index < text.length; index += text[index] === '\\' ? 2 : 1) {
    if (text[index] !== closingMark) continue;
    return { kind: closingMark === '`' ? 'key' : 'string', text: text.slice(start, index + 1), start, end: index + 1 };
  }
  const advice = text.includes(`\\${closingMark}`, start) ? ' A backslash before a quote is written \\\\.' : '';
  throw mistake({ start, end: text.length }, `this quote is never closed. End it with ${closingMark}.${advice}`);
}

export function mistake({ start, end }: Span, complaint: string, code: ErrorCode = 'invalid_query'): SearchError {
  const message = `At character ${start + 1}: ${complaint}`;
  return new SearchError([{ code, path: ['where'], message, position: { start, end } }]);
}

const longestQuote = 40;

/** `advice` is a further sentence, with its leading space. */
export function unexpected(token: Token, allowed: string, advice = '', code?: ErrorCode): SearchError {
  const text = token.text.length > longestQuote ? `${token.text.slice(0, longestQuote)}…` : token.text;
  const shown = token.kind === 'string' || token.kind === 'key' ? text : JSON.stringify(text);
  const found = token.kind === 'end' ? 'the text ends' : `found ${shown}`;
  return mistake(token, `expected ${allowed}, but ${found}.${advice}`, code);
}
