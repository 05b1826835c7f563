import { describe, expect, it } from 'vitest';
import { guessKeys } from '../../src/schema/guessed-keys.js';
import { withPrefixes } from '../../src/schema/table-prefix.js';
import { catalogOf, tableOf } from '../support/tables.js';

/** Each table's columns, which are whole numbers unless they say otherwise. */
function guessed(schema: Record<string, string>): string[] {
  const tables = Object.entries(schema).map(([name, columns]) =>
    tableOf(name, columns.replaceAll(/(?<=^| )(\w+)(?= |$)/g, '$1:integer')),
  );
  return guessKeys(withPrefixes(catalogOf(tables))).map(
    ({ child, column, parent }) => `${child.key}.${column.name} ${parent.key}`,
  );
}

describe('a column is taken for a foreign key', () => {
  it.each(['user_id', 'userId', 'UserID', 'userid', 'id_user', 'users_id', 'last_post_user_id', 'relateduserid'])(
    'if it is called %s',
    (column) => expect(guessed({ users: 'id', topics: `id ${column}` })).toEqual([`topics.${column} users`]),
  );

  it('without the prefix that the tables share, or by the name of a key', () => {
    const schema = { wp_posts: 'ID', wp_terms: 'term_id', wp_comments: 'comment_ID comment_post_ID term_id' };
    expect(guessed(schema)).toEqual(['wp_comments.comment_post_ID wp_posts', 'wp_comments.term_id wp_terms']);
    expect(guessed({ staff: 'emp_no', salaries: 'id emp_no' })).toEqual(['salaries.emp_no staff']);
  });

  it('of the table that shares its first words, or stands in a namespace', () => {
    const schema = { issue_statuses: 'id', issues: 'id status_id pipeline_id', ci_pipelines: 'id', ci_runners: 'id' };
    expect(guessed(schema)).toEqual(['issues.status_id issue_statuses', 'issues.pipeline_id ci_pipelines']);
  });

  it('if it is the primary key of a table that extends another', () => {
    expect(guessed({ users: 'user_id', user_stats: 'user_id' })).toEqual(['user_stats.user_id users']);
  });

  it('by its role, where only one table could play it', () => {
    const schema = { users: 'id', posts: 'id parent_id author_id deleted_by_id' };
    expect(guessed(schema)).toEqual(['posts.parent_id posts', 'posts.author_id users', 'posts.deleted_by_id users']);
    expect(guessed({ ...schema, employees: 'id' })).toEqual(['posts.parent_id posts']);
  });

  it('by a role alone, also behind the name of its own table', () => {
    expect(guessed({ users: 'ID manager_id', posts: 'ID post_author post_parent created_by sort_by' })).toEqual([
      'users.manager_id users',
      'posts.post_author users',
      'posts.post_parent posts',
      'posts.created_by users',
    ]);
  });

  it("by a table's bare name, where many tables do so", () => {
    const schema = { course: 'id', quiz: 'id course', forum: 'id course' };
    expect([guessed(schema), guessed({ ...schema, lesson: 'id course' }).length]).toEqual([[], 3]);
  });
});

it.each([
  ['its type differs', { users: 'id', posts: 'id user_id:text' }],
  ['a type column stands beside it', { items: 'id', versions: 'id item_id item_type:text' }],
  ['it belongs to another system', { customers: 'id', orders: 'id stripe_customer_id' }],
  ['two tables fit', { ci_runs: 'id', ci_x: 'id', qa_runs: 'id', qa_x: 'id', logs: 'id run_id' }],
  ['its name could mean any table', { import_sources: 'id', import_jobs: 'id', events: 'id source_id' }],
  ['the table is about something else', { users: 'id', user_actions: 'id', user_x: 'id', logs: 'id action_id' }],
  ['it merely ends like one', { ports: 'id', trips: 'id passportid paid valid' }],
  ['it counts', { positions: 'id', a: 'id position', b: 'id position', c: 'id position' }],
])('a column is taken for none if %s', (_reason, schema) => expect(guessed(schema)).toEqual([]));
