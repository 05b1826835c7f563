import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseCondition } from '../../../src/query/syntax/parse.js';
import { printCondition } from '../../../src/query/syntax/print.js';
import { type Condition, operatorNames } from '../../../src/schema/condition.js';
import { SearchError } from '../../../src/schema/errors.js';
import { runs } from '../../properties/runs.js';

const words = [
  'and',
  'OR',
  'not',
  'any',
  'none',
  'all',
  'count',
  'filter',
  'true',
  'null',
  'a',
  'b.c',
  ...operatorNames,
];
const marks = [...'()"\'`“”‘’\\,:=<>!~ \n\0-.+', '\\u0041', 'u', '\ud800', '😀', '1', '0', '1e5', '9007199254740993'];
const piece = fc.oneof(fc.constantFrom(...words), fc.constantFrom(...marks));
const text = fc.oneof(fc.string({ unit: piece, maxLength: 5 }), fc.string({ unit: 'binary' }));
const number = fc
  .oneof(fc.maxSafeInteger(), fc.double({ noNaN: true, min: -1e15, max: 1e15 }))
  .filter((value) => !Object.is(value, -0));
const scalar = fc.oneof(text, number, number.map(String), fc.bigInt().map(String), fc.boolean());
const list = fc.array(scalar, { maxLength: 3 });

const withoutValue = operatorNames.filter((op) => /exists|blank/.test(op));
const withValue = fc.constantFrom(...operatorNames.filter((op) => op !== 'between' && !withoutValue.includes(op)));
const comparison = fc.oneof(
  fc.record({ op: withValue, value: fc.oneof(scalar, list) }),
  fc.record({ op: fc.constant('between' as const), value: list }),
);

const { condition } = fc.letrec<{ condition: Condition }>((tie) => {
  const members = fc.array(tie('condition'), { maxLength: 3 });
  const related = { relation: text, where: tie('condition') };
  const match = fc.constantFrom('any', 'none', 'all');
  return {
    condition: fc.oneof(
      { maxDepth: 5 },
      fc.oneof(
        fc.tuple(text, comparison).map(([field, rest]) => ({ field, ...rest })),
        fc.record({ field: text, op: fc.constantFrom(...withoutValue) }),
        fc.record({ field: text, op: withValue, value: fc.record({ field: text }) }),
        fc.record({ filter: text, value: scalar }, { requiredKeys: ['filter'] }),
      ),
      fc.record({ and: members }),
      fc.record({ or: members }),
      fc.record({ not: tie('condition') }),
      fc.record({ ...related, match }, { requiredKeys: ['relation', 'match'] }),
      fc.record({ ...related, count: comparison }, { requiredKeys: ['relation', 'count'] }),
    ),
  };
});

function expectReadOrRefused(input: string): void {
  let parsed: Condition;
  try {
    parsed = parseCondition(input);
  } catch (error) {
    expect(error).toBeInstanceOf(SearchError);
    const { start, end } = (error as SearchError).errors[0]!.position!;
    expect(0 <= start && start <= end && end <= input.length).toBe(true);
    return;
  }
  expect(parseCondition(printCondition(parsed))).toEqual(parsed);
}

describe('the text syntax', () => {
  it('reads back every tree that it prints, from one line that is safe in a URL', () => {
    const property = fc.property(condition, (tree) => {
      const printed = printCondition(tree);
      expect(parseCondition(decodeURIComponent(encodeURIComponent(printed)))).toEqual(tree);
      expect(printed).not.toMatch(/\p{Cc}/u);
    });
    fc.assert(property, runs(2000));
  });

  it('reads any jumble of its own words, or refuses it with a position', () => {
    const jumble = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(' '));
    fc.assert(fc.property(fc.oneof(jumble, text), expectReadOrRefused), runs(2000));
  });

  it('reads any damaged condition, or refuses it with a position', () => {
    const property = fc.property(condition, fc.nat(), fc.nat(3), piece, (tree, at, lost, inserted) => {
      const printed = printCondition(tree);
      const cut = at % printed.length;
      expectReadOrRefused(printed.slice(0, cut) + inserted + printed.slice(cut + lost));
    });
    fc.assert(property, runs(2000));
  });

  it('never turns a half-filled condition into a different one', () => {
    const next: Condition = { field: 'b', op: 'exists' };
    for (const broken of [{ op: 'eq' }, { op: 'between', value: 1 }, { op: 'exists', value: 1 }] as const) {
      expect(() => parseCondition(printCondition({ and: [{ field: 'a', ...broken }, next] }))).toThrow(SearchError);
    }
  });
});
