import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { cheaperPattern } from '../../../src/engines/mysql/patterns.js';
import { type Searching, searchingIn } from '../../meaning/searching.js';
import { createMariadb, hasMariadb, isMysql } from '../../support/mariadb.js';

describe('a cheaper pattern', () => {
  it.each([
    ['.*fox.*zebra+', { pattern: '\\A(?>.*?fox).*?zebra', required: 'zebra' }],
    ['^.*\\w+@\\w+.*$', { pattern: '\\w@\\w' }],
    ['[a-z .*|]+zebra|x{2,}', { pattern: '[a-z .*|]zebra|x{2}' }],
    ['(a.*)+\\1b', { pattern: '(a.*)+\\1b' }],
    ['(^|[ ,])fox', { pattern: '(?<![^ ,])fox', required: 'fox' }],
    ['a*+ab', { pattern: 'a*+ab', required: 'ab' }],
  ])('for %s', (pattern, cheaper) => {
    expect(cheaperPattern(pattern)).toEqual(cheaper);
  });

  it('matches the same texts', () => {
    const atom = fc.constantFrom('a', 'b', 'ab', 'c', '.', '.', '[ab]', '\\w', '(a|bc)', '(abc|b)', '(?:a.*)');
    const quantified = fc.tuple(atom, fc.constantFrom('', '', '*', '+', '?', '*?', '+?', '{2}', '{0,2}', '{2,}'));
    const piece = fc.oneof(
      { weight: 4, arbitrary: quantified.map((parts) => parts.join('')) },
      fc.constantFrom('^', '$', '|', '\\b', '.*', '(?=a)', '(?<!b)', '(^|[c ])'),
    );
    const text = fc.string({ unit: fc.constantFrom(...'abc '), maxLength: 8 });
    let groups = 0;
    // JavaScript has neither \A nor atomic groups, which hold at most one plain group.
    const matches = (pattern: string, subject: string) => {
      const atomic = pattern.replaceAll(
        /\(\?>((?:[^()]|\([^()]*\))*)\)/g,
        (_, inner) => `(?=(?<g${++groups}>${inner}))\\k<g${groups}>`,
      );
      return new RegExp(atomic.replaceAll('\\A', '^'), 's').test(subject);
    };
    const agree = fc.property(fc.array(piece, { maxLength: 6 }), fc.array(text, { minLength: 10 }), (pieces, texts) => {
      const { pattern, required = '' } = cheaperPattern(pieces.join(''));
      return texts.every(
        (each) => (matches(required, each) && matches(pattern, each)) === matches(pieces.join(''), each),
      );
    });
    fc.assert(agree, { numRuns: 3000, seed: 1 });
  });
});

describe.skipIf(!hasMariadb)('patterns on MariaDB and MySQL', () => {
  let searching: Searching;
  beforeAll(async () => {
    const prose = "REPEAT('The quick brown fox jumps over the lazy dog and runs far away. ', 500)";
    const { db } = await createMariadb(`
      CREATE TABLE notes (id int PRIMARY KEY, body mediumtext);
      INSERT INTO notes VALUES (1, ${prose}), (2, CONCAT(${prose}, 'One old zebra wrote to z@zoo')),
        (3, CONCAT('Zebra. ', ${prose})), (4, CONCAT(REPEAT('a', 60), '!'));
      CREATE TABLE books LIKE notes;
      INSERT INTO books VALUES (1, CONCAT(REPEAT(${prose}, 20), 'zebra')), (2, CONCAT(REPEAT(${prose}, 20), 'zebrawood'))`);
    searching = await searchingIn(db);
  });
  const matching = (value: string) => ({ field: 'body', op: 'matches', value }) as const;

  it.each([
    ['.*zebra.*', '2 3'],
    ['fox.*zebra', '2'],
    ['zebra.+dog.*away', '3'],
    ['[a-z ]+zebra', '2'],
    ['\\w+@\\w+', '2'],
    ['(cat|dog).*zebra', '2'],
    ['(?:\\w+\\s+){2}zebra', '2'],
    ['^the.*zoo$', '2'],
  ])('%s is matched against 30 kB of text', async (pattern, ids) => {
    expect(await searching.ids('notes', matching(pattern))).toBe(ids);
  });

  it.each([
    ['(un', isMysql ? 'parentheses are not balanced' : 'missing closing parenthesis'],
    ['[a', 'missing terminating ] for character class'],
    ['[z-a]', 'range out of order in character class'],
    ['a{99999999999}', 'number too big in {} quantifier'],
  ])('%s is refused with the reason', async (pattern, reason) => {
    expect((await searching.searchError('notes', matching(pattern))).message).toBe(
      `This pattern is broken: ${reason}.`,
    );
  });

  it('a word is found at the end of 600 kB', async () => {
    expect(await searching.ids('books', 'body search "zebra"')).toBe('1');
  });

  it('one that the server gives up on is an error, and not a row that fails to match', async () => {
    expect(await searching.searchError('notes', matching('^(a+)+$'))).toMatchObject({
      code: 'invalid_value',
      message: expect.stringMatching(isMysql ? /too many steps/ : /^The pattern is too complex for the database\.$/),
    });
  });
});
