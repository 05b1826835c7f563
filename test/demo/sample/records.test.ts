import { expect, it } from 'vitest';
import { sampleRecords } from '../../../src/demo/sample/records.js';

const records = sampleRecords();
const fieldsOf = (model: string) => records.filter((record) => record.model === model).map(({ fields }): any => fields);

it('makes the same records every time', () => {
  expect(JSON.stringify(sampleRecords())).toBe(JSON.stringify(records));
});

it('builds each car before it is adopted, and adopts it before it is registered', () => {
  const inOrder = (car: any) => `${car.year}` < car.adopted_on && car.adopted_on < car.registered_at.toISOString();
  expect(fieldsOf('cars').filter(inOrder)).toHaveLength(3000);
});

it('tells varied stories, with no blank left in any text', () => {
  const stories = fieldsOf('cars').map((car) => car.adoption_story);
  expect(new Set(stories).size).toBeGreaterThan(2000);
  const texts = [...stories, ...fieldsOf('comments').flatMap(({ title, content }) => [title, content])];
  expect(texts.filter((text) => /[{}]|undefined/.test(text))).toEqual([]);
});
