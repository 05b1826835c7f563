import type { ColumnType } from '../../schema/column-type.js';

// Collations of no particular language. In the others two cases of a letter may differ: I and i in Turkish.
const caseless =
  /^(utf8(mb[34])?|latin1|ascii)_(general|swedish|unicode(_520)?|0900_a[is]|uca1400)(_nopad)?(_a[is])?(_nopad)?_ci$/;
const accentless = /^utf8mb4_(unicode_520(_nopad)?|0900_ai|uca1400(_nopad)?_ai)_ci$/;

// Characters that every one of those takes for equal to their other case, by the character sets that hold them.
const dependable: readonly (readonly [RegExp, RegExp])[] = [
  [
    /^utf(8|16|32)/,
    /^[ -~\u00a0-\u00b4\u00b6-\u0131\u0139-\u017e\u02bb\u02bc\u0391-\u03a9\u03b1-\u03c9\u0401-\u040c\u040e-\u044f\u0451-\u045c\u2000-\u200a\u2010-\u2027\u202f-\u205f\u2212\u3000-\u3002\u3041-\u30ff\u4e00-\u9fff\uff01-\uff9f\uffe0-\uffe6]*/,
  ],
  [/^latin1/, /^[ -~\u00a0-\u00b4\u00b6-\u00fe–‘’“”„]*/],
  [/^/, /^[ -~]*/],
];

/** Whether the column's own `=` and LIKE ignore case, so that they find all that a search should, and perhaps more. */
export function ignoresCase({ ownCollation = '' }: ColumnType): boolean {
  return caseless.test(ownCollation);
}

/** Whether its own `=` also ignores every accent that a search does. */
export function ignoresAccents({ ownCollation = '' }: ColumnType): boolean {
  return accentless.test(ownCollation);
}

/** The longest start of a term for which that holds, and which the column's character set can hold. */
export function dependableStart(term: string, { ownCollation = '' }: ColumnType): string {
  return dependable.find(([characterSet]) => characterSet.test(ownCollation))?.[1].exec(term)?.[0] ?? '';
}

/** False where the column's character set is known to lack one of the text's characters. */
export function canStore(text: string, { ownCollation = '' }: ColumnType): boolean {
  return !(/^latin1/.test(ownCollation) && /[ıİ\u02bb-\u2012\u202f\u2032\u2033\u205f\u2212-\uffff]/.test(text));
}

/**
 * Under utf8mb4_unicode_ci and others, the index range of `LIKE 'ab%'` ends before `ab😀`. The range of `LIKE 'a%'` has it.
 */
export function losesEmoji({ ownCollation = '' }: ColumnType): boolean {
  return /^(utf8mb4|utf16|utf32)/.test(ownCollation) && !/_(general|unicode_520|uca1400|0900)_/.test(ownCollation);
}
