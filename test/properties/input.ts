// Input that is nearly right gets much further into a search than noise does, so most of this is nearly right.

import fc from 'fast-check';
import { printCondition } from '../../src/query/syntax/print.js';
import { type Condition, operatorNames } from '../../src/schema/condition.js';
import { fieldsOf, keyOf } from './conditions.js';
import { storedValues } from './data.js';
import { pathsFrom, type World } from './world.js';

const awkwardTexts = [
  ...['', ' ', '\0', '\ud800', '?', '\\?', '$1', '%', '\\', "'", '"', '(', '[a-', '(?i)a', 'a{999}{999}', '-', 'the'],
  ...['__proto__', 'constructor', 'NaN', 'Infinity', '1e999', '-1e-999', '1,234', '9'.repeat(900), '😀', 'yes'],
  ...['0001', '9999-12-31T23:59:59.999999-15:59', 'last 99999 years', '03/04/2024', '23:59', '178956970 years'],
  ...['2147483647 hours', '2147483647 days', '2024-03-31 02:30', 'today'],
  ...[
    '\u200b',
    'ｶﾞ',
    '会議',
    '-18',
    '+1 (202) 555-0143',
    '1,12',
    '#1',
    'iiiiiiiiissssssσσσσ',
    'a.b@c',
    '::1/0',
    '0x00',
  ],
];
const text = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom(...awkwardTexts) },
  { weight: 3, arbitrary: fc.constantFrom(...Object.values(storedValues).flat()).map(String) },
  { weight: 1, arbitrary: fc.string({ unit: 'binary' }) },
);
const scalar = fc.oneof(text, text, fc.integer({ min: -1, max: 3 }), fc.double(), fc.boolean());
const operator = fc.constantFrom(...operatorNames);

function mostly<T, U>(usual: fc.Arbitrary<T>, rare: fc.Arbitrary<U>): fc.Arbitrary<T | U> {
  return fc.oneof({ weight: 15, arbitrary: usual }, { weight: 1, arbitrary: rare });
}

function sometimes<T>(value: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> {
  return fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary: value });
}

function keysOf(world: World): fc.Arbitrary<string> {
  const keys = pathsFrom(world, 'items', 1).map((path) => [
    ...(path.names.length > 0 ? [keyOf(path)] : ['specs']),
    ...fieldsOf(world, path.table).map(([key]) => keyOf(path, key)),
  ]);
  const known = fc.oneof(fc.constantFrom(...keys[0]!), fc.constantFrom(...keys.flat()));
  return mostly(
    known,
    fc.oneof(
      text,
      text.map((name) => `specs.${name}`),
    ),
  );
}

function conditionsOf(world: World): fc.Arbitrary<Condition> {
  const key = keysOf(world);
  const comparison = operator.chain((op) => {
    if (/exists|blank/.test(op)) return fc.record({ op: fc.constant(op) });
    const list = fc.array(scalar, op === 'between' ? { minLength: 2, maxLength: 2 } : { maxLength: 3 });
    const value = /in$|between|all_of/.test(op) ? list : fc.oneof(scalar, scalar, fc.record({ field: key }));
    return fc.record({ op: fc.constant(op), value });
  });
  const field = fc.tuple(key, comparison).map(([name, rest]) => ({ field: name, ...rest }));
  const relation = mostly(fc.constantFrom(...Object.keys(world.items!.relations)), text);
  return fc.oneof(
    { weight: 6, arbitrary: field },
    fc.record({ not: field }),
    fc.record({ or: fc.array(field, { maxLength: 2 }) }),
    fc.record({ relation, match: fc.constantFrom('any', 'none', 'all'), where: sometimes(field) }),
    fc.record({ relation, count: comparison }),
    fc.record({ filter: fc.constantFrom('rated', 'ranked', 'named'), value: fc.option(scalar, { nil: undefined }) }),
  ) as fc.Arbitrary<Condition>;
}

/** Bodies for the JSON API. */
export function bodiesFor(world: World): fc.Arbitrary<unknown> {
  const key = keysOf(world);
  const keys = sometimes(fc.array(key, { maxLength: 2 }));
  const query = fc.record({
    model: mostly(fc.constant('items'), fc.option(text, { nil: undefined })),
    where: fc.option(conditionsOf(world), { nil: undefined }),
    q: sometimes(text),
    sort: keys,
    columns: keys,
    facets: keys,
    histograms: keys,
    limit: sometimes(mostly(fc.constantFrom(1, 3), scalar)),
    cursor: mostly(fc.constant(undefined), text),
    timeZone: sometimes(mostly(fc.constantFrom('Pacific/Apia', 'Etc/GMT+12', 'asia/calcutta', 'EST'), text)),
  });
  const damaged = fc.tuple(query, fc.nat(15), fc.jsonValue({ maxDepth: 2 })).map(([whole, place, junk]) => {
    let seen = 0;
    return JSON.parse(JSON.stringify(whole, (_, value) => (value !== undefined && seen++ === place ? junk : value)));
  });
  return fc.oneof({ weight: 4, arbitrary: query }, damaged);
}

/** Parameters for the page. */
export function formsFor(world: World): fc.Arbitrary<string[][]> {
  const key = keysOf(world);
  const row = fc.record({
    type: mostly(fc.constantFrom('and', 'or'), text),
    field: key,
    operator: mostly(operator, text),
    term: text,
    end_term: sometimes(text),
  });
  const where = conditionsOf(world).map(printCondition);
  const names = 'model q where sort cursor tz limit count columns facets editor format tree remove form-0-term';
  const other = fc.oneof(
    fc.tuple(fc.constant('where'), where),
    fc.tuple(fc.constantFrom('sort', 'columns', 'facets'), key),
    fc.tuple(fc.constant('format'), fc.constantFrom('csv', 'json', 'xlsx')),
    fc.tuple(fc.constantFrom(...names.split(' '), 'filter-ranked', 'filter-named'), fc.oneof(text, fc.json())),
  );
  return fc
    .tuple(fc.array(row, { maxLength: 2 }), fc.array(other, { maxLength: 2 }))
    .map(([rows, others]) => [
      ['model', 'items'],
      ...rows.flatMap((parts, index) =>
        Object.entries(parts).flatMap(([name, value]) =>
          value === undefined ? [] : [[`form-${index}-${name}`, value]],
        ),
      ),
      ...others,
    ]);
}
