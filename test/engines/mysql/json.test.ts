import { beforeAll, describe, expect, it } from 'vitest';
import { type Searching, searchingIn } from '../../meaning/searching.js';
import { createMariadb, hasMariadb } from '../../support/mariadb.js';

const articles = [
  {
    labels: '["art", "travel"]',
    data: String.raw`{"app.version": "2.1", "size": {"w": 30}, "colours": ["red", "green"], "price": "120.50", "Region__c": "West",
      "lines": [{"sku": "A1", "qty": 2}, {"sku": "B2", "qty": 9}], "city": "Malm\u00f6", "url": "a\/b", "face": "\ud83d\ude00"}`,
  },
  {
    labels: '["party", 7]',
    data: String.raw`{"app.version": "3.0", "size": {"w": 4}, "colours": ["darkred"], "price": "9.00", "zip": "02134",
      "lines": [{"sku": "C3", "qty": 1, "due": "2024-03-05"}], "path": "C:\\users", "deep": [{"down": ["Walrus"]}]}`,
  },
  { labels: '[]', data: '{}' },
  { labels: null, data: '{"lines": [{"sku": null}], "size": " "}' },
  { labels: 'null', data: 'null' },
];

describe.skipIf(!hasMariadb)('JSON', () => {
  let searching: Searching;
  beforeAll(async () => {
    const { db } = await createMariadb('CREATE TABLE articles (id int PRIMARY KEY, labels json, data json)');
    await db('articles').insert(articles.map((article, index) => ({ id: index + 1, ...article })));
    searching = await searchingIn(db);
  });

  it.each([
    ['labels ~ "art"', '1'],
    ['labels = 7', '2'],
    ['labels starts_with "par"', '2'],
    ['labels blank', '3 4 5'],
    ['data blank', '3 5'],
    ['data.size blank', '3 4 5'],
    ['data.colours ~ "red"', '1'],
    ['data.colours in ("green", "blue")', '1'],
    ['data.colours all_of ("green", "red")', '1'],
    ['data.lines.qty < 2', '2'],
    ['data.lines.sku = "b2"', '1'],
    ['data.lines.sku ~ "c"', '2'],
    ['data.lines.sku exists', '1 2'],
    ['data.lines.due = "2024-03"', '2'],
    ['data.price > 100', '1'],
    ['data.price = 9', '2'],
    ['data.zip > 5', ''],
    ['data.app.version = "2.1"', '1'],
    ['data.Region__c = "west"', '1'],
    ['data.size.w > 10', '1'],
    ['data.city > "m"', '1'],
    ['data ~ "MALMÖ"', '1'],
    ['data ~ "a/b"', '1'],
    ['data ~ "😀"', '1'],
    ['data ~ "users"', '2'],
  ])('%s finds "%s"', async (where, ids) => {
    expect(await searching.ids('articles', where)).toBe(ids);
  });

  it.each([
    ['travel', '1'],
    ['malmö', '1'],
    ['walrus', '2'],
    ['colours', ''],
  ])('the keyword %s is looked for in its texts, and not in its keys', async (q, ids) => {
    expect(await searching.ids('articles', undefined, { q })).toBe(ids);
  });

  it('shows what a key finds through a list of objects', async () => {
    const { rows } = await searching.run('articles', undefined, { columns: ['data.lines.sku'] });
    expect(rows.map(({ values }) => values['data.lines.sku'])).toEqual([['A1', 'B2'], ['C3'], null, null, null]);
  });
});
