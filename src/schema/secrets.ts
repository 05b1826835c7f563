import { wordsOf } from './labels.js';
import type { Column } from './table.js';

const anywhere =
  /pass(word|wd|phrase|code)|secret(?!ar)|credential|(api|access|private|signing|encryption|auth|session)key/;
const asWord =
  /(^| )(pass|pwd|pw|salt|otp|totp|jwt|cvv|cvc|\w*token(s|hash)?|(recovery|backup) codes?|session data)( |\d|$)/;

/** Whether a column stays out of every field list that nobody wrote by hand. */
export function isHiddenByDefault({ name, type }: Column): boolean {
  const words = wordsOf(name).toLowerCase().replaceAll('-', ' ');
  return type.kind === 'binary' || anywhere.test(words.replaceAll(' ', '')) || asWord.test(words);
}
