import { expect, it } from 'vitest';
import { formTerms } from '../../src/query/form-terms.js';
import type { Field } from '../../src/registry/field.js';
import { typeOf } from '../../src/schema/column-type.js';

it.each([
  ['text', 'contains', ['\u200e Ada\u00a0'], 'contains', ['Ada']],
  ['text', 'contains', [' '], 'contains', [' ']],
  ['text', 'eq', ['Ada'], 'eq', ['Ada']],
  ['text', 'eq', ['Ada '], 'in', ['Ada', 'Ada ']],
  ['text', 'ne', ['Ada '], 'not_in', ['Ada', 'Ada ']],
  ['text', 'in', ['Oak, Ash'], 'in', ['Oak, Ash']],
  ['text', 'matches', ['a '], 'matches', ['a ']],
  ['integer', 'eq', [' 12 '], 'eq', ['12']],
  ['integer', 'in', ['1,12', '7, 123; 9,'], 'in', ['1', '12', '7', '123', '9']],
  ['integer', 'in', ['1,234', '1,234,567'], 'in', ['1,234', '1,234,567']],
  ['decimal', 'in', ['1,12'], 'in', ['1,12']],
] as const)('a %s row with %s %j asks %s %j', (kind, typedOp, typed, op, terms) => {
  expect(formTerms(typedOp, { kind: 'field', type: typeOf(kind) } as Field, typed)).toEqual({ op, terms });
});
