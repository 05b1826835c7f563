import { readFileSync } from 'node:fs';
import type { Knex } from 'knex';
import { beforeAll, describe, expect, it } from 'vitest';
import { type Family, type Operator, operators } from '../../src/query/operators.js';
import { readPeriod } from '../../src/query/values/period.js';
import { queryWords } from '../../src/query/words.js';
import type { ModelSearch } from '../../src/registry/model-search.js';
import { createDatabase } from '../support/database.js';
import { searchingIn } from './searching.js';

const page = readFileSync(new URL('../../docs/meaning.md', import.meta.url), 'utf8');

/** The rows of every table whose first heading is `heading`, each by its headings. */
function rowsUnder(heading: string): Record<string, string>[] {
  const cells = (line: string): string[] =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim());
  return page
    .split('\n\n')
    .filter((block) => block.startsWith('|') && cells(block)[0] === heading)
    .flatMap((table) => {
      const [headings, , ...rows] = table.split('\n').map(cells);
      return rows.map((row) => Object.fromEntries(headings!.map((name, index) => [name, row[index]!])));
    });
}

const models: Record<string, ModelSearch> = {
  cars: {
    searchFields: [
      ...['name', 'year', 'price', 'color', 'sold_at', 'seller', 'tags', 'lent', 'specs'],
      { owners: ['first', 'last', ['Name', ['first', 'last']]] },
    ],
    hasFieldPermission: (field, { user }) => user !== 'guest' || field !== 'price',
  },
  owners: { getQueryset: (builder, { user }) => user === 'guest' && builder.whereNot('first', 'Tom') },
};

const familyNames: Record<Family, string> = {
  text: 'text',
  number: 'numbers',
  date: 'dates',
  time: 'times, intervals',
  choice: 'choices',
  boolean: 'booleans',
  uuid: 'UUIDs',
  array: 'arrays',
  jsonKey: 'JSON keys',
  tsvector: '`tsvector`',
  binary: 'binary',
  relation: 'relations',
};

function referenceRow({ name, terms, families, comparesFields }: Operator): Record<string, string> {
  const labels = Object.entries(queryWords).filter(([key]) => `${key}.`.startsWith(`operator.${name}.`));
  const names = Object.entries(familyNames).filter(([family]) => families.includes(family as Family));
  return {
    Operator: `\`${name}\``,
    'Shown as': [...new Set(labels.map(([, label]) => label))].join(', '),
    Value: { 0: 'none', 1: comparesFields ? 'one, or a field' : 'one', 2: 'two', list: 'a list' }[terms],
    For: names.length === Object.keys(familyNames).length ? 'everything' : names.map(([, text]) => text).join(', '),
  };
}

describe('docs/meaning.md', () => {
  let db: Knex;
  beforeAll(async () => {
    ({ db } = await createDatabase(/```sql\n(.*?)```/s.exec(page)![1]));
  });

  it('runs every example on the page, and has some in each part', () => {
    const tables = page.match(/^\| *Condition *\|.*\n\|[-| ]+\n(\|.*\n)+/gm) ?? [];
    const written = tables.reduce((sum, table) => sum + table.trimEnd().split('\n').length - 2, 0);
    expect(rowsUnder('Condition')).toHaveLength(written);
    const parts = page.split(/^(?=#{2,3} )/m).filter((part) => !tables.some((table) => part.includes(table)));
    expect(parts.map((part) => part.split('\n')[0])).toEqual([
      '# What a search means',
      '## Records and related rows',
      '## Values',
      '### Encodings and locales',
      '## Operators',
      '## How this is checked',
    ]);
  });

  it.each(rowsUnder('Condition'))('is right that $Condition $With finds $Finds', async ({ Condition, With, Finds }) => {
    const { locale, ignoreAccents, ...rest } = JSON.parse(With?.slice(1, -1) || '{}');
    const search = await searchingIn(db, { models, locale, ignoreAccents });
    const where = Condition!.slice(1, -1) || undefined;
    if (Finds!.startsWith('error: ')) {
      expect(`error: ${(await search.searchError('cars', where, rest)).message}`).toContain(Finds);
    } else {
      const { rows } = await search.run('cars', where, rest);
      expect(rows.map(({ values }) => values.name).join(', ') || 'nothing').toBe(Finds);
    }
  });

  it('names only relative periods that can be read', () => {
    const terms = rowsUnder('Relative period').flatMap((row) =>
      row['Relative period']!.replaceAll('`', '').split(', '),
    );
    expect(terms.length).toBeGreaterThan(0);
    expect(terms.filter((term) => !readPeriod(term, 'date', { timeZone: 'UTC', now: new Date() }).ok)).toEqual([]);
  });

  it('lists the operators as the operator table has them', () => {
    expect(rowsUnder('Operator')).toEqual([...operators.values()].map(referenceRow));
  });
});
