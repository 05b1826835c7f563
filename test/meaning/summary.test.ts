import { beforeAll, describe, expect, it } from 'vitest';
import { awkwardSql, createDatabase } from '../support/database.js';
import { type Searching, searchingIn } from './searching.js';

let search: Searching;

beforeAll(async () => {
  const { db } = await createDatabase(awkwardSql);
  const own = ['id', 'title', 'cost', 'urgent', 'state', 'due', 'opened_at', 'labels', 'specs', 'gross'];
  const tickets = {
    searchFields: [...own, { tags: ['id', 'name'] }, { assignee: [['Who', ['name', 'team']]] }],
    computedFields: { gross: { sql: '{cost} * 1.2', type: 'decimal', label: 'With tax' } },
    filters: { pressing: { where: 'urgent = true' }, stage: { field: 'state', label: 'Stage' } },
  };
  search = await searchingIn(db, { models: { tickets } });
});

describe('the summary sentence', () => {
  it.each([
    ['cost > 1990 and title ~ "bug"', 'Cost > 1990, Title contains bug'],
    ['(cost > 1 or urgent = "y") and state != "in_review"', '(Cost > 1 or Urgent is yes), State is not In review'],
    ['cost > 1 and id = 1 or id = 2', '(Cost > 1 and ID = 1) or ID = 2'],
    ['and(and(cost > 1 or id = 1))', 'Cost > 1 or ID = 1'],
    ['not (cost > 1 or title blank)', 'not (Cost > 1 or Title is empty)'],
    ['due between 2024 and "last month" or due > "today"', 'Due between 2024 and last month or Due after today'],
    ['opened_at > due', 'Opened at after its Due'],
    ['gross <= 5 and assignee.name+team !~ "x"', "With tax ≤ 5, Who doesn't contain x"],
    ['filter(pressing) and filter(stage: "done")', 'Pressing, Stage: Done'],
    ['id in ()', 'ID is one of (nothing)'],
    ['id in (1,2,3,4,5,6,7,8,9,10,11,12)', 'ID is one of (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 2 more)'],
    ['title = "" or specs.color = "a or b"', 'Title = “” or Specs color = “a or b”'],
    ['labels all_of ("a, b", "c")', 'Labels has all of (“a, b”, c)'],
    ['tags.id > 1 and tags.id < 5 and id > 2', 'Tag ID > 1, Tag ID < 5 (the same tag), ID > 2'],
    ['tags.name = "red" and tags.id > 1', 'Tag name = red, Tag ID > 1 (the same tag)'],
    ['tags.name = "red" and tags.name != "green"', 'Tag name = red, no Tag name = green'],
    ['tags.name blank', 'every Tag name is empty'],
    ['any(tags: id = 1) and any(tags: id = 2)', 'has any tag where (ID = 1), has any tag where (ID = 2)'],
    ['all(tags: name ~ "e")', 'has only tags where (Name contains e)'],
    ['tags not_exists', 'has no tag'],
    ['count(tags: name ~ "e") >= 2', 'number of tags where (Name contains e) ≥ 2'],
  ])('puts %s into words', async (where, words) => {
    expect((await search.run('tickets', where)).summary).toBe(`where ${words}`);
  });

  it('names keywords, and is empty where every record is listed', async () => {
    const { summary } = await search.run('tickets', 'id = 1', { q: 'a "b c" -d' });
    expect(summary).toBe('matching “a” “b c”, without “d”, where ID = 1');
    expect((await search.run('tickets')).summary).toBe('');
  });
});
