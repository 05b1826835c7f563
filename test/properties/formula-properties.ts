import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Condition } from '../../src/schema/condition.js';
import { SearchError } from '../../src/schema/errors.js';
import { holds, order } from './comparison.js';
import { pick, weighted } from './conditions.js';
import { fieldValue, matching, positiveOf, type Scope, type Setting } from './evaluator.js';
import { evaluate, fixed, formulas, formulasByText, kindOf } from './formula-evaluator.js';
import { atTop, conditionsWithFormulas, formulasAt, groupKeysAt, measuresAt, testsOn, textOf } from './formulas.js';
import { type Group, groupsOf, isSameValue, kindOfKey } from './group-evaluator.js';
import { eachPlan, type Runs, shareOf } from './runs.js';
import { deniedField, type Stage, setStage, type User, users } from './stage.js';
import type { Target } from './target.js';
import { type Kind, models, nameOf, namesIn, type Row, type Value, worldWith } from './world.js';

const everything = { limit: 1000, count: 'none' } as const;
const numeric = /integer|bigint|decimal|float/;

/** Declares the properties of formulas and summaries for one engine. */
export function describeFormulaProperties(target: Target, length: Runs): void {
  const world = worldWith((kind) => kind in target.types);
  const casesWith = <T>(more: (model: string) => { [Key in keyof T]: fc.Arbitrary<T[Key]> }) => {
    const common = {
      user: pick<User>(['free', 'free', 'restricted', ...users]),
      timeZone: pick(['UTC', 'Europe/Berlin', 'America/St_Johns']),
    };
    const byModel = new Map(
      models.map((model) => [model, fc.record({ ...common, ...more(model), model: fc.constant(model) })]),
    );
    return pick(['items', 'items', ...models]).chain((model) => byModel.get(model)!) as fc.Arbitrary<
      T & { model: string; user: User; timeZone: string }
    >;
  };
  const sometimes = <T>(arbitrary: fc.Arbitrary<T>) =>
    weighted<T | undefined>([2, fc.constant(undefined)], [1, arbitrary]);
  const conditions = casesWith((model) => ({ where: conditionsWithFormulas(atTop(world, model)) }));
  const pages = casesWith((model) => ({
    where: sometimes(conditionsWithFormulas(atTop(world, model), 1)),
    columns: fc.uniqueArray(formulasAt(atTop(world, model)).map(textOf), { minLength: 1, maxLength: 2 }),
    sign: pick(['', '-']),
    limit: pick([2, 3, 5, 8]),
  }));
  const summaries = casesWith((model) => {
    const place = atTop(world, model);
    return {
      where: sometimes(conditionsWithFormulas(place, 1)),
      groupBy: groupKeysAt(place),
      measures: fc.uniqueArray(measuresAt(place).map(textOf), { minLength: 1, maxLength: 3 }),
      having: sometimes(testsOn(place, measuresAt(place))),
      sort: sometimes(fc.tuple(pick(['', '-']), measuresAt(place).map(textOf)).map((parts) => [parts.join('')])),
      opened: fc.nat(),
    };
  }).filter(({ groupBy, measures, having, sort = [] }) => {
    const asMeasures = [
      ...measures,
      (having as { field?: string })?.field,
      ...sort.map((key) => key.replace(/^-/, '')),
    ];
    return !groupBy.some((key) => asMeasures.includes(key));
  });

  describe.each(eachPlan)('formulas with the $title plan', ({ plan, seed }) => {
    let stage: Stage;
    beforeAll(async () => {
      stage = await setStage(target, world, seed);
    });
    const settingOf = (user: User, timeZone: string): Setting => ({
      world,
      data: stage.dataOf(user),
      timeZone,
      formulas,
    });

    /** A query that names a field that is denied to its user must be refused, wherever in it the field stands. */
    const isRefused = async (query: object, user: User, run: () => Promise<unknown>): Promise<boolean> => {
      if (user !== 'clerk' || !JSON.stringify(query).includes(deniedField)) return false;
      const error = await run().catch((thrown) => thrown);
      expect(error instanceof SearchError && error.errors[0]!.code).toBe('unknown_field');
      return true;
    };

    it('finds the records that the evaluator finds', async () => {
      const property = fc.asyncProperty(conditions, async ({ user, ...query }) => {
        const search = (more = {}) => stage.search({ ...query, ...everything, ...more }, user, plan);
        if (await isRefused(query, user, search)) return;
        const expected = matching(settingOf(user, query.timeZone), query.model, query.where);
        expect(namesIn(await search()).sort()).toEqual(expected.map((row) => nameOf(world, query.model, row)).sort());
        if (expected.length > 1) expect(await stage.count(query, user, plan)).toBe(expected.length);
      });
      await fc.assert(property, shareOf(length, seed, { short: 40, long: 200 }));
    }, 0);

    it('shows the values that the evaluator works out, and pages through a sort by them', async () => {
      const property = fc.asyncProperty(pages, async ({ user, sign, ...asked }) => {
        const { model, where, columns, timeZone } = asked;
        fc.pre(world[model]!.key.length > 0);
        const query = { ...asked, sort: [sign + columns[0]], count: 'none' } as const;
        const read = (cursor: string | null) => stage.search({ ...query, cursor }, user, plan);
        if (await isRefused(query, user, () => read(null))) return;
        const setting = settingOf(user, timeZone);
        const scopeOf = (row: Row): Scope => ({ ...setting, table: model, row });
        const kind = kindOfKey(setting, model, columns[0]!);
        fc.pre(kind !== 'text' || /aisle/.test(columns[0]!));
        const sortKeys = [columns[0]!, ...world[model]!.key].map((key) => ({
          key,
          kind: kindOfKey(setting, model, key),
        }));
        const expected = matching(setting, model, where ?? { and: [] }).sort((a, b) =>
          compareAll(
            sortKeys.map(({ key, kind }) => [kind, fieldValue(scopeOf(a), key), fieldValue(scopeOf(b), key), sign]),
          ),
        );

        const found = [await read(null)];
        while (found.at(-1)!.next && found.length <= expected.length) found.push(await read(found.at(-1)!.next));
        expect(found.flatMap(namesIn)).toEqual(expected.map((row) => nameOf(world, model, row)));
        if (found.length > 1) expect(namesIn(await read(found.at(-1)!.previous))).toEqual(namesIn(found.at(-2)!));
        for (const [index, { values }] of found.flatMap(({ rows }) => rows).entries()) {
          for (const key of columns)
            expectValue(key, kindOfKey(setting, model, key), values[key], fieldValue(scopeOf(expected[index]!), key));
        }
      });
      await fc.assert(property, shareOf(length, seed, { short: 15, long: 50 }));
    }, 0);

    it('gives the groups that the evaluator gives, each with a condition that finds its records', async () => {
      const property = fc.asyncProperty(summaries, async ({ user, opened, ...query }) => {
        const { model, where, groupBy, measures, having, sort, timeZone } = query;
        const run = () => stage.aggregate({ ...query, limit: 1000 }, user, plan);
        if (await isRefused(query, user, run)) return;
        const setting = settingOf(user, timeZone);
        const scope = { ...setting, table: model, row: {} };
        const measured = (text: string, records: readonly Row[]): Value =>
          evaluate(scope, formulasByText.get(text)!, records);
        const kindOfMeasure = (text: string): Kind => kindOf(scope, formulasByText.get(text)!);
        const passes = ({ records }: Group): boolean => {
          if (!having || !('field' in having)) return true;
          const { field, op, value } = having;
          return (
            holds(
              kindOfMeasure(field),
              measured(field, records),
              positiveOf[op] ?? op,
              [value].flat() as string[],
              timeZone,
            ) !==
            op in positiveOf
          );
        };
        const records = matching(setting, model, where ?? { and: [] });
        const expected = groupsOf(setting, model, records, groupBy).filter(passes);
        fc.pre(expected.length <= 1000);

        const result = await run();
        expect([result.count, result.rows.length]).toEqual([expected.length, expected.length]);
        for (const key of measures) expectValue(key, kindOfMeasure(key), result.totals[key], measured(key, records));
        const kinds = groupBy.map((key) => kindOfKey(setting, model, key));
        const groups = result.rows.map(({ values }) => {
          const group = expected.find(({ keys }) =>
            groupBy.every((key, index) => isValue(key, kinds[index]!, values[key], keys[index]!)),
          );
          expect(group, `a group for ${JSON.stringify(values)}`).toBeDefined();
          for (const key of measures) expectValue(key, kindOfMeasure(key), values[key], measured(key, group!.records));
          return group!;
        });
        expect(new Set(groups).size).toBe(expected.length);

        // The order of texts is the database's own, so only the keys before the first text are checked.
        const byDate = /^(year|quarter|month|week|day|weekday|month_of_year|hour_of_day)\(/.test(groupBy[0] ?? '');
        const [, sign, sorted] = /^(-?)(.*)$/s.exec(sort?.[0] ?? (byDate ? '' : `-${measures[0]}`))!;
        const ordered = kinds.slice(
          0,
          [...kinds, 'text'].findIndex((kind) => /text|json|enum|uuid/.test(kind)),
        );
        for (const [index, b] of groups.slice(1).entries()) {
          const a = groups[index]!;
          const first: Pair[] = sorted
            ? [[kindOfMeasure(sorted), measured(sorted, a.records), measured(sorted, b.records), sign]]
            : [];
          expect(
            compareAll([...first, ...ordered.map((kind, at): Pair => [kind, a.keys[at]!, b.keys[at]!])]),
          ).toBeLessThanOrEqual(0);
        }

        // One summary in eight has all its groups opened, and any other has one.
        for (const [index, { condition }] of result.rows.entries()) {
          if (groupBy.length === 0 || (opened % 8 > 0 && index !== (opened >> 3) % groups.length) || index > 30)
            continue;
          const narrowed = { and: [condition as Condition, ...(where ? [where] : [])] };
          const found = await stage.search({ model, where: narrowed, timeZone, ...everything }, user);
          expect(namesIn(found).sort(), JSON.stringify(condition)).toEqual(
            groups[index]!.records.map((row) => nameOf(world, model, row)).sort(),
          );
        }
      });
      await fc.assert(property, shareOf(length, seed, { short: 40, long: 150 }));
    }, 0);
  });
}

type Pair = [kind: Kind, a: Value, b: Value, sign?: string];

/** NULL comes last in either direction. */
function compareAll(pairs: readonly Pair[]): number {
  const places = pairs.map(([kind, a, b, sign]) =>
    a === null || b === null ? Number(a === null) - Number(b === null) : (sign ? -1 : 1) * order(kind, a, b),
  );
  return places.find((place) => place !== 0) ?? 0;
}

function expectValue(key: string, kind: Kind, found: unknown, expected: Value): void {
  expect(isValue(key, kind, found, expected), `${key} is ${found}, and should be ${expected}`).toBe(true);
}

/** Whether the API's value is the evaluator's. A quotient has to agree in its first 18 decimals. */
function isValue(key: string, kind: Kind, found: unknown, expected: Value): boolean {
  if (found === null || expected === null) return found === expected;
  if (numeric.test(kind)) return (fixed(found) - fixed(expected)) ** 2n < 10n ** 44n;
  const text = String(expected);
  const period = /^(year|quarter|month)\(/.exec(key)?.[1];
  if (period)
    return (
      found ===
      {
        year: text.slice(0, 4),
        quarter: `${text.slice(0, 4)}-Q${(Number(text.slice(5, 7)) + 2) / 3}`,
        month: text.slice(0, 7),
      }[period]
    );
  if (kind === 'interval')
    return (
      minutesIn(String(found)) === Number.parseInt(text, 10) * (/days/.test(text) ? 1440 : /hours/.test(text) ? 60 : 1)
    );
  const plain = (time: unknown): string =>
    String(time)
      .replace('T', ' ')
      .replace(/Z$/, '')
      .replace(/(\.\d*?)0*$/, '$1')
      .replace(/\.$/, '');
  return /time|instant/.test(kind) ? plain(found) === plain(expected) : isSameValue(kind, found as Value, expected);
}

function minutesIn(duration: string): number {
  const amount = (unit: string): number => Number(new RegExp(`(-?\\d+)${unit}`).exec(duration)?.[1] ?? 0);
  return amount('D') * 1440 + amount('H') * 60 + amount('M');
}
