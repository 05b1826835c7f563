// A parenthesis can open a group of conditions, a list of values or a formula. These tell which, and take no token.

import { SearchError } from '../../schema/errors.js';
import { isArithmetic } from './parse-formula.js';
import { longestFormula } from './spelling.js';
import { isKey, startsOperator } from './terms.js';
import { is, type Token, type Tokens } from './tokens.js';

/** Where a condition starts: `(a + b) / 2 > 1` opens a formula, and `(a > 1 or b > 1)` a group. */
export function opensFormula(tokens: Tokens): boolean {
  const next = afterParentheses(tokens);
  return next !== undefined && (isArithmetic(next) || startsOperator(next));
}

/** Where a value could stand too: `price`, `2 * price` and `(1 + tax)` are formulas, and `2` and `(1, 2)` are not. */
export function startsFormula(tokens: Tokens, ahead = 0): boolean {
  const first = tokens.peek(ahead);
  if (first.kind === 'literal') return isArithmetic(tokens.peek(ahead + 1));
  if (!is(first, '(')) return isKey(first);
  const next = ahead === 0 ? afterParentheses(tokens) : undefined;
  return ahead > 0 || (next !== undefined && isArithmetic(next)) || startsFormula(tokens, 1);
}

/** If the next token is "(", the one after its ")". Nothing where that is further off than a formula is long. */
function afterParentheses(tokens: Tokens): Token | undefined {
  const first = tokens.peek();
  if (!is(first, '(')) return undefined;
  try {
    for (let ahead = 1, open = 1; ; ahead++) {
      const token = tokens.peek(ahead);
      if (open === 0) return token;
      if (token.kind === 'end' || token.end - first.start > longestFormula) return undefined;
      open += is(token, '(') ? 1 : is(token, ')') ? -1 : 0;
    }
  } catch (error) {
    // The parser reports an unclosed quote when it gets there, after any earlier mistake.
    if (error instanceof SearchError) return undefined;
    throw error;
  }
}
