import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { locateProblems } from '../../../src/query/syntax/locate.js';
import { parseCondition } from '../../../src/query/syntax/parse.js';
import { printCondition } from '../../../src/query/syntax/print.js';
import { type Problem, SearchError } from '../../../src/schema/errors.js';

const has = (field: string) => ({ field, op: 'exists' });

function problemIn(text: string, depth?: number): Problem {
  try {
    parseCondition(text, depth === undefined ? undefined : { depth });
  } catch (error) {
    if (error instanceof SearchError) return error.errors[0]!;
    throw error;
  }
  throw new Error(`Accepted: ${text}`);
}

describe('parseCondition', () => {
  it.each([
    ['a exists or b exists and not c exists', { or: [has('a'), { and: [has('b'), { not: has('c') }] }] }],
    ['(a exists and b exists) and c exists', { and: [{ and: [has('a'), has('b')] }, has('c')] }],
    ['((a exists))', has('a')],
    ['NOT a EXISTS Or\n\tA exists', { or: [{ not: has('a') }, has('A')] }],
    ['a between 1 and 2 and b exists', { and: [{ field: 'a', op: 'between', value: [1, 2] }, has('b')] }],
    ['a not in(1,234)', { field: 'a', op: 'not_in', value: [1, 234] }],
    ['a starts with “it’s”', { field: 'a', op: 'starts_with', value: 'it’s' }],
    ['a<>-1.5', { field: 'a', op: 'ne', value: -1.5 }],
    ['a = 0.1000000000000000000001', { field: 'a', op: 'eq', value: '0.1000000000000000000001' }],
    ['a = 100000000000000000000', { field: 'a', op: 'eq', value: '100000000000000000000' }],
    ['zip = 01234', { field: 'zip', op: 'eq', value: '01234' }],
    ['at > 2024-03-31T14:05+02:00', { field: 'at', op: 'gt', value: '2024-03-31T14:05+02:00' }],
    ['path ~ "C:\\new\\\\"', { field: 'path', op: 'contains', value: 'C:\\new\\' }],
    ['count > all', { field: 'count', op: 'gt', value: { field: 'all' } }],
    ['owners.first+last exists', has('owners.first+last')],
    ['größe exists', has('größe')],
  ])('reads %s', (text, condition) => {
    expect(parseCondition(text)).toEqual(condition);
  });

  it.each([
    ['', '', 'expected a condition'],
    ['year', '', 'expected an operator (=, !=, ~'],
    ['name contians "x"', 'contians', 'Did you mean "contains"?'],
    ['Date as of > 1', 'as', 'goes in `backticks`'],
    ['"name" = 1', '"name"', 'put it in `backticks`'],
    ['name = "Saab', '"Saab', 'never closed'],
    ['path = "C:\\"', '"C:\\"', 'A backslash before a quote'],
    ['name = null', 'null', 'not_exists'],
    ['cost > 1,234', ',', 'goes in "quotes"'],
    ['a between 1 or 2', 'or', 'the upper end'],
    ['a in (1 2)', '2', '"," or ")"'],
    ['(a exists', '', '"and", "or" or ")", but the text ends'],
    ['a exists)', ')', 'No parenthesis is open'],
    ['any(owners name = 1)', 'name', '":" and a condition'],
    ['count(owners) between year and 3', 'year', 'expected a value'],
  ])('refuses %j and points at %j', (text, culprit, words) => {
    const { path, message, position } = problemIn(text);
    expect(path).toEqual(['where']);
    expect(text.slice(position!.start, position!.end)).toBe(culprit);
    expect(message).toContain(`At character ${position!.start + 1}:`);
    expect(message).toContain(words);
  });

  it('stops at the depth limit', () => {
    expect(parseCondition('not not a exists', { depth: 2 })).toEqual({ not: { not: has('a') } });
    expect(problemIn('not not not a exists', 2).code).toBe('too_large');
  });

  it.each(['(', 'not ', 'any(a:', 'and(', 'count(a:'])('survives a flood of %j under any limit', (opening) => {
    expect(problemIn(opening.repeat(200_000), Number.POSITIVE_INFINITY).code).toBe('too_large');
  });

  it('reads very long chains, lists and strings', () => {
    const list = Array.from({ length: 20_000 }, (_, index) => index);
    expect(parseCondition(`a in (${list})`)).toHaveProperty('value', list);
    expect(parseCondition(list.map(() => 'a exists').join(' or '))).toHaveProperty('or.length', list.length);
    expect(parseCondition(`a = "${'\\"'.repeat(200_000)}"`)).toHaveProperty('value', '"'.repeat(200_000));
  });
});

describe('locateProblems', () => {
  const text = 'year in (1, "x") and not count(owners: name = Ada) > -1 and filter(old)';
  const locate = (path: Problem['path'], code: Problem['code'] = 'invalid_value') =>
    locateProblems(text, [{ code, path, message: 'Wrong.' }])[0]!;

  it.each([
    [['where'], text],
    [['where', 'and', 0, 'field'], 'year'],
    [['where', 'and', 0, 'op'], 'in'],
    [['where', 'and', 0, 'value', 1], '"x"'],
    [['where', 'and', 1, 'not', 'relation'], 'owners'],
    [['where', 'and', 1, 'not', 'count', 'value'], '-1'],
    [['where', 'and', 1, 'not', 'where'], 'name = Ada'],
    [['where', 'and', 2, 'value'], 'filter(old)'],
  ])('finds %j at %j', (path, culprit) => {
    const { start, end } = locate(path).position!;
    expect(text.slice(start, end)).toBe(culprit);
  });

  it('leaves a problem outside the condition alone', () => {
    expect(locate(['sort', 0]).position).toBeUndefined();
  });

  it('suggests quotes for a value that was taken for a field', () => {
    const { message } = locate(['where', 'and', 1, 'not', 'where', 'value', 'field'], 'unknown_field');
    expect(message).toBe('Wrong. To search for it as text, write "Ada" in quotes.');
  });
});

describe('docs/text-syntax.md', () => {
  const page = readFileSync(new URL('../../../docs/text-syntax.md', import.meta.url), 'utf8');
  const block = (language: string) => page.split(`\`\`\`${language}\n`)[1]!.split('\n```')[0]!.split('\n');

  it('gives the right JSON for each text', () => {
    const rows = [...page.matchAll(/^\| (`+) ?(.+?) ?\1 +\| `(\{.+\})` +\|$/gm)];
    expect(rows).toHaveLength(page.split('| `{').length - 1);
    for (const [, , text, json] of rows) expect(parseCondition(text!)).toEqual(JSON.parse(json!));
  });

  it('opens with examples that are printed just as they are written', () => {
    for (const text of block('where')) expect(printCondition(parseCondition(text))).toBe(text);
  });

  it('quotes a real error', () => {
    const [text, message] = block('error');
    expect(problemIn(text!).message).toBe(message);
  });
});
