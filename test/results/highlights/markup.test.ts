import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { excerpt, highlight, hits } from '../../../src/index.js';

const bracketed = (html: string): string => html.replaceAll('<mark class="highlight">', '[').replaceAll('</mark>', ']');
const numbers = Array.from({ length: 60 }, (_, index) => `w${index}x`).join(' ');

describe('highlight', () => {
  it.each([
    ['ignores case', 'A Red red', 'RED', 'A [Red] [red]'],
    ['reads a string as keywords', 'red car, old car', '"red car" -old', '[red car], old car'],
    ['takes a list as it is', 'a -b', ['-b', ''], 'a [-b]'],
    ['joins overlapping terms', 'bookcase', ['bookc', 'kcas', 'oo'], '[bookcas]e'],
    ['does not find amp in an entity', 'R&D camp', 'amp', 'R&amp;D c[amp]'],
    ['escapes a match', 'a <b> c', '<', 'a [&lt;]b&gt; c'],
    ['does not find a term in its own markup', 'mark class', 'mark class', '[mark] [class]'],
    ['takes pattern characters literally', 'a.c abc', 'a.c', '[a.c] abc'],
    ['finds a decomposed accent by a composed one', 'cafe\u0301 x', 'caf\u00e9', '[cafe\u0301] x'],
    ['finds a composed accent by a decomposed one', 'CAF\u00c9 x', 'cafe\u0301', '[CAF\u00c9] x'],
    ['does not part a letter from its accent', 'cafe\u0301 caf\u00e9', 'cafe', 'cafe\u0301 caf\u00e9'],
    ['keeps its place after letters whose lower case is longer', 'İİ 😀 ΟΔΟΣ red', 'red οδος', 'İİ 😀 [ΟΔΟΣ] [red]'],
  ])('%s', (_, text, terms, expected) => {
    expect(bracketed(highlight(text, terms))).toBe(expected);
  });

  it('has options for case, accents, whole words and the class', () => {
    expect(bracketed(highlight('Red red', 'red', { ignoreCase: false }))).toBe('Red [red]');
    expect(bracketed(highlight('Bjo\u0308rk Søren', 'bjork soren', { ignoreAccents: true }))).toBe(
      '[Bjo\u0308rk] [Søren]',
    );
    expect(bracketed(highlight('cat écat cats cat.', 'cat', { wholeWords: true }))).toBe('[cat] écat cats [cat].');
    expect(highlight('a', 'a', { className: 'x"y' })).toBe('<mark class="x&#34;y">a</mark>');
  });

  it('takes missing text and missing terms', () => {
    expect([highlight(null, 'a'), highlight('<', undefined), hits(1990, '9')]).toEqual(['', '&lt;', 2]);
  });

  it('adds nothing but marks to any text', () => {
    const text = fc.string({ unit: fc.constantFrom(...'aAeé\u0301<&; ßİ😀') });
    fc.assert(
      fc.property(text, fc.array(text), fc.boolean(), (whole, terms, ignoreAccents) => {
        expect(highlight(whole, terms, { ignoreAccents }).replaceAll(/<[^>]*>/g, '')).toBe(highlight(whole, []));
      }),
      { seed: 1 },
    );
  });
});

describe('excerpt', () => {
  it('keeps ten words on each side of a match', () => {
    expect(bracketed(excerpt(numbers, 'w30x'))).toMatch(/^… w20x (\w+ ){9}\[w30x\] (\w+ ){9}w40x …$/);
  });

  it('joins stretches that meet and parts those that do not', () => {
    expect(bracketed(excerpt(numbers, 'w0x w3x 58', { contextWords: 1 }))).toBe(
      '[w0x] w1x w2x [w3x] w4x … w57x w[58]x w59x',
    );
  });

  it('is the start of the text, escaped, where nothing matches', () => {
    expect(excerpt('<a> b c d', 'z', { contextWords: 2 })).toBe('&lt;a&gt; b …');
  });

  it('cuts text that has no spaces, between whole characters', () => {
    const cut = excerpt(`${'😀'.repeat(500)}a猫b${'😀'.repeat(500)}`, '猫', { contextWords: 1 });
    expect(bracketed(cut)).toMatch(/^… 😀{10,13}a\[猫\]b😀{10,13} …$/u);
  });
});

it('hits counts the places that would be marked', () => {
  expect([hits('Cat cat cats', 'cat'), hits('cat cats', 'cat', { wholeWords: true })]).toEqual([3, 1]);
  expect([hits('bookcase', ['book', 'kca']), hits('a & b', 'amp')]).toEqual([1, 0]);
});
