import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import { idsOf, type Searching, searchingIn } from '../../meaning/searching.js';
import { createMariadb, hasMariadb, isMysql, numbers } from '../../support/mariadb.js';
import { keysUsedBy } from './plans.js';

const western = [
  'Björk',
  'BJÖRK',
  'bjork',
  'bjork ',
  'Straße',
  'strasse',
  'ISLAND',
  'island',
  '100%',
  '1000',
  'a_b',
  'axb',
  'C:\\temp?',
  "it's",
  '',
  ' ',
  null,
];
const beyond = ['Bjo\u0308rk', 'ЖАННА', 'ΟΔΟΣ', 'Łódź', 'island😀', 'is😀', '😀', '🙈'];
const collations = {
  utf8mb4_general_ci: true,
  utf8mb4_unicode_ci: true,
  utf8mb4_unicode_520_ci: true,
  [isMysql ? 'utf8mb4_0900_ai_ci' : 'utf8mb4_uca1400_ai_ci']: true,
  [isMysql ? 'utf8mb4_0900_as_cs' : 'utf8mb4_uca1400_as_cs']: true,
  utf8mb4_turkish_ci: true,
  utf8mb4_bin: true,
  [isMysql ? 'utf8mb4_0900_bin' : 'utf8mb4_nopad_bin']: true,
  utf16_general_ci: true,
  latin1_swedish_ci: false,
  latin1_german2_ci: false,
  latin1_bin: false,
};

describe.skipIf(!hasMariadb).each(Object.entries(collations))('text under %s', (collation, isUnicode) => {
  const texts = isUnicode ? [...western, ...beyond] : western;
  const stored = (...wanted: string[]) => wanted.filter((text) => texts.includes(text));
  let db: Knex;
  let exact: Searching;
  let loose: Searching;
  const found = async (op: string, value?: unknown, searching = exact) => {
    const ids = await searching.ids('words', { field: 'word', op, value } as any);
    return ids ? ids.split(' ').map((id) => texts[Number(id)]) : [];
  };

  beforeAll(async () => {
    const table = `(id int PRIMARY KEY, word varchar(50) COLLATE ${collation}, other int, KEY by_word (word))`;
    ({ db } = await createMariadb(
      `CREATE TABLE words ${table}; CREATE TABLE many ${table};
       INSERT INTO many SELECT seq, CONCAT('filler ', seq), 0 FROM ${numbers(100, 2000)}`,
    ));
    for (const name of ['words', 'many']) await db(name).insert(texts.map((word, id) => ({ id, word })));
    await db.raw('ANALYZE TABLE many');
    [exact, loose] = [await searchingIn(db), await searchingIn(db, { ignoreAccents: true })];
  });

  it('is equal whatever its case, but not with other accents or trailing spaces', async () => {
    expect(await found('eq', 'björk')).toEqual(stored('Björk', 'BJÖRK', 'Bjo\u0308rk'));
    expect(await found('eq', 'BJORK')).toEqual(['bjork']);
    expect(await found('eq', 'bjork ')).toEqual(['bjork ']);
    expect(await found('eq', 'STRASSE')).toEqual(['Straße', 'strasse']);
    expect(await found('eq', 'Island')).toEqual(['ISLAND', 'island']);
    expect(await found('in', ['straße', "IT'S", 'c:\\TEMP?', ' '])).toEqual([
      'Straße',
      'strasse',
      'C:\\temp?',
      "it's",
      ' ',
    ]);
  });

  it('takes any term, also one that its character set cannot hold', async () => {
    expect(await found('in', ['жанна', 'οδος', '🙈'])).toEqual(stored('ЖАННА', 'ΟΔΟΣ', '🙈'));
    expect(await found('contains', '😀')).toEqual(stored('island😀', 'is😀', '😀'));
    expect(await found('starts_with', 'łó')).toEqual(stored('Łódź'));
  });

  it('has substrings that are literal', async () => {
    expect(await found('contains', 'JÖR')).toEqual(stored('Björk', 'BJÖRK', 'Bjo\u0308rk'));
    expect(await found('ends_with', 'ORK')).toEqual(['bjork']);
    expect(await found('starts_with', 'isl')).toEqual(stored('ISLAND', 'island', 'island😀'));
    expect(await found('starts_with', '100%')).toEqual(['100%']);
    expect(await found('contains', '_')).toEqual(['a_b']);
    expect(await found('contains', ':\\t')).toEqual(['C:\\temp?']);
    expect(await found('blank')).toEqual(['', ' ', null]);
    expect(await found('matches', '^bjö')).toEqual(['Björk', 'BJÖRK']);
  });

  it('loses its accents on request', async () => {
    expect(await found('eq', 'Bjork', loose)).toEqual(stored('Björk', 'BJÖRK', 'bjork', 'Bjo\u0308rk'));
    expect(await found('contains', 'ASSE', loose)).toEqual(['Straße', 'strasse']);
    expect(await found('starts_with', 'lodz', loose)).toEqual(stored('Łódź'));
  });

  it('pages in both directions with NULL last', async () => {
    for (const sort of [['word'], ['-word']]) {
      const whole = await exact.ids('words', undefined, { sort });
      expect(texts[Number(whole.split(' ').at(-1))]).toBeNull();
      expect(idsOf(await exact.pages('words', undefined, { sort, limit: 2 }))).toBe(whole);
    }
  });

  it('is found by an ordinary index, for equality and prefixes', async () => {
    for (const where of [
      'word = "island"',
      'word in ("Björk", "Straße")',
      'word starts_with "Island"',
      'word starts_with "is"',
    ]) {
      expect(await keysUsedBy(db, { model: 'many', where }), where).toEqual(['by_word']);
      expect((await exact.run('many', where)).rows, where).toEqual((await exact.run('words', where)).rows);
    }
  });
});
