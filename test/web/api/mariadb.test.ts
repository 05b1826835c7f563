import { describe, expect, it } from 'vitest';
import { savedSearchesMigration } from '../../../src/results/saved/migration.js';
import { serveApi } from '../../support/api.js';
import { createMariadb, hasMariadb } from '../../support/mariadb.js';

const script = `
  CREATE TABLE makes (id int PRIMARY KEY, name varchar(20));
  INSERT INTO makes VALUES (1, 'Saab'), (2, 'Volvo'), (3, 'Unused');
  CREATE TABLE cars (
    id int PRIMARY KEY, make_id int, FOREIGN KEY (make_id) REFERENCES makes (id), colour varchar(20), state enum('new', 'used'),
    extras set('radio', 'roof'), sold boolean, price decimal(10, 2), weight float, day date, seen timestamp NULL, specs json);
  INSERT INTO cars VALUES
    (1, 1, 'Red', 'new', 'radio,roof', true, 10.50, 0.1, '2024-01-31', '2024-03-31 10:00', '{"size":9,"tags":["a"]}'),
    (2, 1, 'red', 'used', 'radio', false, 99.99, 2.5, '2024-06-01', '2024-04-02 10:00', '{"size":"big","on":true}'),
    (3, 2, 'Réd', 'used', '', NULL, NULL, NULL, NULL, NULL, NULL),
    (4, NULL, 'red ', NULL, NULL, true, -3, 7, '2025-01-01', NULL, '{}');
  CREATE VIEW equipment AS SELECT extras FROM cars;`;

describe.skipIf(!hasMariadb)('on MariaDB', async () => {
  if (!hasMariadb) return it.skip('needs mariadbd');
  const { db } = await createMariadb(script);
  await savedSearchesMigration.up(db);
  const api = await serveApi(db, { savedSearches: true });

  it.each([
    [
      'cars',
      ['make_id', 'make.name', 'colour', 'state', 'extras', 'sold', 'price', 'weight', 'day', 'seen'],
      ['id', 'price', 'weight', 'day', 'seen'],
    ],
    ['cars', ['specs', 'specs.size', 'specs.on', 'specs.tags', 'colour+make.name'], []],
    ['makes', ['cars.state', 'cars.extras'], ['cars.price']],
    ['equipment', ['extras'], []],
  ])("a bucket's condition narrows %s to as many records as it counts", async (model, facets, histograms) => {
    const { body } = await api.http.post('/api/facets').send({ model, facets, histograms }).expect(200);
    for (const buckets of [...Object.values<any[]>(body.facets), ...Object.values<any[]>(body.histograms)]) {
      const filled = buckets.filter(({ count }) => count > 0);
      expect(filled.length).toBeGreaterThan(1);
      for (const { condition, count } of filled) {
        expect(await api.post('count', { model, where: condition }), JSON.stringify(condition)).toEqual({ count });
      }
    }
  });

  it('suggestions are values and records that occur', async () => {
    const labels = async (field, term) =>
      (await api.get('suggest', { model: 'cars', field, term })).choices.map(({ label }) => label);
    expect(await labels('make_id', '')).toEqual(['Saab', 'Volvo']);
    expect(await labels('colour', 'é')).toEqual(['Réd']);
    expect(await labels('extras', 'r')).toEqual(['Radio', 'Roof']);
    expect(await labels('sold', 'ye')).toEqual(['yes']);
    expect(await labels('day', '2024')).toEqual(['2024-01-31', '2024-06-01']);
    expect(await labels('specs.size', '')).toEqual(['big', '9']);
  });

  it('a saved search comes back whole, and only to an owner of exactly that name', async () => {
    const saved = await api.as('ada').post('saved', { name: 'Röd 🚗', query: { model: 'cars', q: '🚗' } });
    expect((await api.as('ada').get('saved')).searches).toEqual([saved]);
    expect((await api.as('Ada').get('saved')).searches).toEqual([]);
  });
});
