import { beforeAll, describe, expect, it } from 'vitest';
import { type Searching, searchingIn } from '../../meaning/searching.js';
import { createMariadb, hasMariadb, isMysql } from '../../support/mariadb.js';

const names = [
  ...['İzmir Baharat', 'Işık Kırtasiye', 'ÇAMLICA FIRINI', 'Weißdorn Apotheke', 'GROSSMARKT NORD', 'ΝΕΟΣ ΜΥΛΟΣ'],
  ...["Miller's Yard", 'L’Atelier Vert', 'Blue\u00a0Heron Books', 'Red Kite Cycles', 'ＡＢＣ商店', 'ｻｸﾗ薬局', 'ｶﾞﾗｽ'],
  ...[
    '한강 서점'.normalize('NFD'),
    'Café Zoë'.normalize('NFD'),
    'Quay 42',
    'Millers Yard',
    'Weisdorn Apotheke',
    'Izmit',
  ],
  ...[
    '来週の会議は大阪で開きます',
    '仓库的订单已经发货',
    'พรุ่งนี้ส่งสินค้าไปเชียงใหม่',
    'Write to billing.desk@harbor.example',
  ],
  ...['Valve KV-4410B', 'Frozen at -18', 'Shelf 18', '(202) 555-0143', '202 555 0199', 'Kir\u00adsch ﬁne'],
];

// The same rows in each.
const tables = {
  plain: ['utf8mb4_general_ci', ''],
  general: ['utf8mb4_general_ci', ', KEY (name), FULLTEXT (name)'],
  unicode: ['utf8mb4_unicode_ci', ', KEY (name), FULLTEXT (name)'],
  newest: [isMysql ? 'utf8mb4_0900_ai_ci' : 'utf8mb4_uca1400_ai_ci', ', KEY (name), FULLTEXT (name)'],
  bytes: ['utf8mb4_bin', ', KEY (name)'],
  narrow: ['utf8mb3_turkish_ci', ', KEY (name)'],
};

describe.skipIf(!hasMariadb)('the same text', () => {
  let searching: Searching;
  beforeAll(async () => {
    const creating = Object.entries(tables).map(
      ([table, [collation, indexes]]) =>
        `CREATE TABLE ${table} (id int PRIMARY KEY, name varchar(50) COLLATE ${collation}${indexes})`,
    );
    const { db } = await createMariadb(`${creating.join(';')};
      CREATE TABLE western (id int PRIMARY KEY, name varchar(50) COLLATE latin1_swedish_ci, KEY (name));
      INSERT INTO western VALUES (1, 'L’Atelier'), (2, 'Weißdorn'), (3, 'Latelier'), (4, 'Zoë');
      CREATE TABLE pairs (id int PRIMARY KEY, a varchar(20), b varchar(20))`);
    for (const table of Object.keys(tables)) await db(table).insert(names.map((name, id) => ({ id: id + 1000, name })));
    const pairs = [
      ['Weiß’s', "WEISS'S"],
      ['Café'.normalize('NFD'), 'CAFÉ'],
      ['ｶﾞＡ\u200b', 'ガa'],
      ['Cafe', 'Café'],
      ["weiss's", 'x'],
    ];
    await db('pairs').insert(pairs.map(([a, b], id) => ({ id, a, b })));
    searching = await searchingIn(db);
  });
  const found = async (table: string, op: string, value: unknown) => {
    const ids = await (op === 'q'
      ? searching.ids(table, undefined, { q: value as string })
      : searching.ids(table, { field: 'name', op, value } as any));
    return ids ? ids.split(' ').map((id) => names[Number(id) - 1000]!.normalize()) : [];
  };

  it.each<[string, unknown, string[]]>([
    ['eq', 'miller’s yard', ["Miller's Yard"]],
    ['eq', "l'atelier vert", ['L’Atelier Vert']],
    ['eq', 'WEISSDORN APOTHEKE', ['Weißdorn Apotheke']],
    ['in', ['großmarkt nord', 'çamlıca fırını', 'ISIK'], ['ÇAMLICA FIRINI', 'GROSSMARKT NORD']],
    ['eq', 'IŞIK KIRTASIYE', ['Işık Kırtasiye']],
    ['eq', 'νεος μυλος', ['ΝΕΟΣ ΜΥΛΟΣ']],
    ['eq', 'café zoë', ['Café Zoë']],
    ['eq', 'abc商店', ['ＡＢＣ商店']],
    ['starts_with', 'izmir', ['İzmir Baharat']],
    ['starts_with', 'Blue Heron', ['Blue\u00a0Heron Books']],
    ['starts_with', 'サクラ', ['ｻｸﾗ薬局']],
    ['contains', 'ガラ', ['ｶﾞﾗｽ']],
    ['contains', 'kirsch fine', ['Kir\u00adsch ﬁne']],
    ['contains', '\u00ad', ['Kir\u00adsch ﬁne']],
    ['ends_with', '서점', ['한강 서점']],
    ['q', 'Kite\u200b', ['Red Kite Cycles']],
    ['q', '４２', ['Quay 42']],
    ['q', '-18', ['Frozen at -18']],
    ['q', '2025550143', ['(202) 555-0143']],
    ['search', 'weissdorn', ['Weißdorn Apotheke']],
    ['search', 'KIRTASIYE', ['Işık Kırtasiye']],
    ['search', 'großmarkt', ['GROSSMARKT NORD']],
    ['search', '会議', ['来週の会議は大阪で開きます']],
    ['search', '订单', ['仓库的订单已经发货']],
    ['search', 'สินค้า', ['พรุ่งนี้ส่งสินค้าไปเชียงใหม่']],
    ['search', '서점', ['한강 서점']],
    ['search', 'harbor.example', ['Write to billing.desk@harbor.example']],
    ['search', 'KV-4410B', ['Valve KV-4410B']],
  ])('%s %j is found under every collation, with and without indexes', async (op, value, expected) => {
    for (const table of Object.keys(tables)) expect(await found(table, op, value), table).toEqual(expected);
  });

  it('is found in a character set that lacks most spellings', async () => {
    expect(await searching.ids('western', `name in ("l'atelier", "WEISSDORN", "ｚｏë", "商店")`)).toBe('1 2 4');
    expect(await searching.ids('western', 'name starts_with "weıß"')).toBe('2');
  });

  it('is ordered as it sorts, whatever the term', async () => {
    expect(await searching.ids('western', 'name between "m" and "x"')).toBe('2');
    expect(await searching.ids('western', 'name >= "Z商"')).toBe('4');
  });

  it('is the same in two columns, and in one group', async () => {
    expect(await searching.ids('pairs', { field: 'a', op: 'eq', value: { field: 'b' } })).toBe('0 1 2');
    const { facets } = await searching.run('pairs', undefined, { facets: ['a'] });
    expect(facets!.a!.map(({ count }) => count)).toEqual([2, 1, 1, 1]);
  });
});
