// How keys, values and operators are spelt. The parser and the printer share it, so that they cannot drift apart.
// Saved searches and URLs hold this syntax: add to it, but never change what an accepted text means.

import type { OperatorName } from '../../schema/condition.js';

export const operatorSymbols: Readonly<Partial<Record<OperatorName, string>>> = {
  eq: '=',
  ne: '!=',
  contains: '~',
  not_contains: '!~',
  gt: '>',
  gte: '>=',
  lt: '<',
  lte: '<=',
};

export const bareKey = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_.+$]*`;

const reserved = new Set(['and', 'or', 'not', 'true', 'false', 'null']);
const wholeBareKey = new RegExp(`^${bareKey}$`, 'u');

export function isBareKey(key: string): boolean {
  return wholeBareKey.test(key) && !reserved.has(key.toLowerCase());
}

/** It also keeps the tree of a formula shallow enough for the stack. */
export const longestFormula = 4000;

/** Whether a text that is no field's key is meant as a formula. `a+b` is a key, and `order-id` a misspelt one. */
export function mayBeFormula(text: string): boolean {
  return /[(*/`]|\s[+-]/.test(text);
}

/** An unquoted value becomes a number only if a JavaScript number holds it digit for digit. Otherwise it stays text. */
export function bareValue(text: string): string | number {
  const number = Number(text);
  return String(number) === text && Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : text;
}

/** Other backslashes stand for themselves, so that patterns and Windows paths can be typed as they are. */
export function unquote(quoted: string): string {
  return quoted
    .slice(1, -1)
    .replace(/\\(?:u([\da-fA-F]{4})|([\\"'`”’]))/g, (_, code: string | undefined, character: string) =>
      code === undefined ? character : String.fromCharCode(Number.parseInt(code, 16)),
    );
}

/** Line breaks and unpaired surrogates are escaped because a one-line box or a URL would lose them. */
export function quote(text: string, mark: '"' | '`'): string {
  const escaped = text
    .replace(/\\(?=$|[\\"'`”’u\p{Cc}\p{Cs}\u2028\u2029])/gu, '\\\\')
    .replaceAll(mark, `\\${mark}`)
    .replace(/[\p{Cc}\p{Cs}\u2028\u2029]/gu, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return mark + escaped + mark;
}
