import { type ErrorCode, SearchError } from '../../schema/errors.js';
import { t } from './messages.js';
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
  /** With `length`, takes only so many characters of the next token, and reads the rest afresh. */
  take(length?: number): Token;
  /** Takes the next token if it is this symbol, or this word in any case. */
  accept(text: string): boolean;
  /** From `start` to the end of the last token taken. */
  since(start: Span): Span;
  textOf(span: Span): string;
}

/** How deeply the parser is nested, and may be. */
export interface Depth {
  readonly level: number;
  readonly limit: number;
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
  function take(length?: number): Token {
    let token = peek();
    waiting.shift();
    if (length !== undefined) {
      token = { ...token, text: token.text.slice(0, length), end: token.start + length };
      waiting.length = 0;
      scanned = token.end;
    }
    taken = token.end;
    return token;
  }
  function accept(wanted: string): boolean {
    const found = is(peek(), wanted);
    if (found) take();
    return found;
  }
  return {
    peek,
    take,
    accept,
    since: ({ start }) => ({ start, end: taken }),
    textOf: ({ start, end }) => text.slice(start, end),
  };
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
  const advice = text.includes(`\\${closingMark}`, start) ? ` ${t('syntax.adviseBackslash')}` : '';
  throw mistake({ start, end: text.length }, t('syntax.unclosed', { mark: closingMark }) + advice);
}

export function mistake({ start, end }: Span, complaint: string, code: ErrorCode = 'invalid_query'): SearchError {
  const message = t('syntax.at', { place: String(start + 1), complaint });
  return new SearchError([{ code, path: ['where'], message, position: { start, end } }]);
}

const longestQuote = 40;

/** `advice` is a further sentence. */
export function unexpected(token: Token, wanted: string, advice = '', code?: ErrorCode): SearchError {
  const text = token.text.length > longestQuote ? `${token.text.slice(0, longestQuote)}…` : token.text;
  const found = token.kind === 'string' || token.kind === 'key' ? text : JSON.stringify(text);
  const complaint = t(token.kind === 'end' ? 'syntax.ended' : 'syntax.found', { wanted, found });
  return mistake(token, `${complaint} ${advice.trim()}`.trim(), code);
}

/** Takes a closing parenthesis. `wanted` says what else could have stood there. */
export function close(tokens: Tokens, wanted: string, advice?: string): void {
  if (!tokens.accept(')')) throw unexpected(tokens.peek(), wanted, advice);
}

/** One level further in, for what starts at `token`. */
export function deeper({ level, limit }: Depth, token: Token): Depth {
  if (level > limit) throw mistake(token, t('syntax.tooDeep', { limit }), 'too_large');
  return { level: level + 1, limit };
}
