import { describe, expect, it } from 'vitest';
import { splitKeywords } from '../../src/query/keywords.js';

const word = (text: string, excluded = false) => ({ text, excluded, phrase: false });
const phrase = (text: string, excluded = false) => ({ text, excluded, phrase: true });

describe('splitKeywords', () => {
  it.each([
    [' love\u00a0 page\n', [word('love'), word('page')]],
    ['"whole lotta" love', [phrase('whole lotta'), word('love')]],
    ['“you love” „a b“ ‘c d’', [phrase('you love'), phrase('a b'), phrase('c d')]],
    ["don't 'you don't' dogs'", [word("don't"), phrase("you don't"), word("dogs'")]],
    ['a "never closed', [word('a'), phrase('never closed')]],
    ['-blues -"ray vaughan" x-ray', [word('blues', true), phrase('ray vaughan', true), word('x-ray')]],
    ['- -- 12"', [word('-'), word('--'), word('12"')]],
    ['"" " " -""', []],
    ['a\u0000b', [word('a'), word('b')]],
  ])('splits %j', (q, keywords) => {
    expect(splitKeywords(q)).toEqual(keywords);
  });
});
