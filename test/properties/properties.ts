import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import type { Condition } from '../../src/schema/condition.js';
import { order } from './comparison.js';
import { conditionsOn, sortsOn } from './conditions.js';
import { fieldValue, matching, resolve, type Setting } from './evaluator.js';
import { eachPlan, type Runs, shareOf } from './runs.js';
import { type Stage, setStage, type User, users } from './stage.js';
import type { Target } from './target.js';
import { models, nameOf, namesIn, type Row, worldWith } from './world.js';

const everything = { limit: 1000, count: 'none' } as const;

/** Declares the properties of a search for one engine. Each kind of plan gets its own data and its share of the runs. */
export function describeProperties(target: Target, length: Runs): void {
  const world = worldWith((kind) => kind in target.types);
  const cases = fc.constantFrom('items', 'items', ...models).chain((model) =>
    fc.record({
      model: fc.constant(model),
      where: conditionsOn(world, model),
      user: fc.constantFrom<User>('free', 'free', 'restricted', ...users.filter((user) => user !== 'clerk')),
      timeZone: fc.constantFrom('UTC', 'Europe/Berlin', 'America/St_Johns'),
    }),
  );

  describe.each(eachPlan)('with the $title plan', ({ plan, seed }) => {
    const share = (long: number) => shareOf(length, seed, { short: long / 30, long });
    let stage: Stage;
    beforeAll(async () => {
      stage = await setStage(target, world, seed);
    });

    it('finds the records that the evaluator finds', async () => {
      const property = fc.asyncProperty(cases, fc.nat(4), async ({ user, ...query }, lot) => {
        const { model, where, timeZone } = query;
        const data = stage.dataOf(user);
        const expected = matching({ world, data, timeZone }, model, where).map((row) => nameOf(world, model, row));
        // A tree that matches every record or none proves less, so only one in five of those is run.
        fc.pre(lot === 0 || (expected.length > 0 && expected.length < data[model]!.length));
        expect(namesIn(await stage.search({ ...query, ...everything }, user, plan)).sort()).toEqual(expected.sort());
      });
      await fc.assert(property, share(1800));
    }, 0);

    it('splits the table between a condition and its negation, and counts both parts', async () => {
      const property = fc.asyncProperty(cases, async ({ user, where, ...query }) => {
        const part = async (condition: Condition): Promise<string[]> => {
          const names = namesIn(await stage.search({ ...query, where: condition, ...everything }, user, plan));
          // A page that is not the only one makes the database count.
          const { count } = await stage.search({ ...query, where: condition, limit: 1, count: 'exact' }, user, plan);
          expect(count).toBe(names.length);
          return names;
        };
        const all = stage.dataOf(user)[query.model]!.map((row) => nameOf(world, query.model, row));
        expect([...(await part(where)), ...(await part({ not: where }))].sort()).toEqual(all.sort());
      });
      await fc.assert(property, share(180));
    }, 0);

    const pagesRightly = async (sortsOf: (model: string) => fc.Arbitrary<string[]>, usual: number, among = cases) => {
      const paged = among.chain(({ where, ...rest }) =>
        fc
          .record({
            where: fc.constantFrom(where, { not: where }, undefined),
            sort: sortsOf(rest.model),
            limit: fc.oneof({ arbitrary: fc.integer({ min: 1, max: 5 }), weight: 2 }, fc.integer({ min: 6, max: 30 })),
          })
          .map((more) => ({ ...rest, ...more })),
      );
      const property = fc.asyncProperty(paged, async ({ user, ...query }) => {
        const whole = namesIn(await stage.search({ ...query, ...everything }, user));
        const read = (cursor: string | null) => stage.search({ ...query, cursor, count: 'none' }, user, plan);
        let page = await read(null);
        const pages = [namesIn(page)];
        while (page.next && pages.length <= whole.length) {
          page = await read(page.next);
          pages.push(namesIn(page));
        }
        expect(pages.flat()).toEqual(whole);
        expect(pages).toHaveLength(Math.max(1, Math.ceil(whole.length / query.limit)));
        for (const earlier of pages.slice(0, -1).reverse()) {
          page = await read(page.previous);
          expect(namesIn(page)).toEqual(earlier);
          expect(page.next).not.toBeNull();
        }
        expect(page.previous).toBeNull();

        const setting = { world, data: stage.dataOf(user), timeZone: query.timeZone };
        const sorted = inOrder(setting, query.model, query.sort)?.map((row) => nameOf(world, query.model, row));
        if (sorted) expect(whole).toEqual(sorted.filter((name) => whole.includes(name)));
      });
      await fc.assert(property, share(usual));
    };

    it('pages forward and back through the unpaged result, in the order asked for', async () => {
      await pagesRightly((model) => sortsOn(world, model), 180);
    }, 0);

    // Where the related table is small, this order is read one of its values at a time.
    it('does so under a sort by a related field', async () => {
      const sorts = fc
        .tuple(fc.constantFrom('', '-'), fc.constantFrom('rating', 'rank', 'name', 'founded'), fc.subarray(['-rating']))
        .map(([sign, name, rest]) => [`${sign}maker.${name}`, ...rest]);
      await pagesRightly(
        () => sorts,
        150,
        cases.filter(({ model }) => model === 'items'),
      );
    }, 0);
  });
}

/** Rule 13. Gives nothing where the order rests on the database's collation, or on a table without a key. */
function inOrder(setting: Setting, table: string, sort: readonly string[]): Row[] | undefined {
  const { key } = setting.world[table]!;
  const lastDirection = sort.at(-1)?.startsWith('-') ? '-' : '';
  const keys = [...sort, ...key.map((column) => lastDirection + column)].map((entry) => {
    const name = entry.replace(/^-/, '');
    return { name, direction: name === entry ? 1 : -1, kind: resolve({ ...setting, table }, name).kind! };
  });
  if (key.length === 0 || keys.some(({ name, kind }) => kind === 'text' && !name.endsWith('aisle'))) return undefined;
  return setting.data[table]!.toSorted((...rows) => {
    const places = keys.map(({ name, direction, kind }) => {
      const [a, b] = rows.map((row) => fieldValue({ ...setting, table, row }, name));
      return a === null || b === null ? Number(a === null) - Number(b === null) : direction * order(kind, a, b);
    });
    return places.find((place) => place !== 0) ?? 0;
  });
}
