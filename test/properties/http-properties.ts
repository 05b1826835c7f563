import express from 'express';
import fc from 'fast-check';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import type { Condition } from '../../src/schema/condition.js';
import { SearchView } from '../../src/web/search-view.js';
import { listen } from '../support/ports.js';
import { halves } from './conditions.js';
import { matching } from './evaluator.js';
import { bodiesFor, formsFor } from './input.js';
import { eachPlan, type Runs, runsOf } from './runs.js';
import { type Stage, setStage } from './stage.js';
import type { Target } from './target.js';
import { worldWith } from './world.js';

/** Declares, for one engine, the properties of the page and the JSON API. */
export function describeHttpProperties(target: Target, length: Runs): void {
  const world = worldWith((kind) => kind in target.types);
  const settings = (short: number, long: number) => runsOf(length, { short, long });
  let stage: Stage;
  let origin: string;
  let statuses: number[];
  let lastError: unknown;

  async function expectResultOrRefusal(response: Response): Promise<void> {
    const body = await response.text();
    statuses.push(response.status);
    expect(response.status).not.toBe(404);
    expect(response.status, `${String((lastError as Error)?.cause ?? lastError)} ${body.slice(0, 200)}`).toBeLessThan(
      500,
    );
  }

  function expectBothOutcomes(): void {
    const results = statuses.filter((status) => status === 200).length;
    expect(Math.min(results, statuses.length - results)).toBeGreaterThan(statuses.length / 20);
  }

  describe('over HTTP', () => {
    beforeAll(async () => {
      stage = await setStage(target, world, eachPlan[0]!.seed);
      const { db, registry } = stage;
      const onError = (error: unknown): void => {
        lastError = error;
      };
      const router = await SearchView.router({ db, registry, limits: { timeout: 100_000 }, onError, onNotice() {} });
      origin = await listen(express().use(router));
    });
    beforeEach(() => {
      statuses = [];
    });

    it('answers any JSON with a result or a refusal', async () => {
      const route = fc.constantFrom('search', 'search', 'search', 'count', 'facets', 'advice', 'spelling');
      const property = fc.asyncProperty(route, bodiesFor(world), async (path, body) => {
        const headers = { 'Content-Type': 'application/json' };
        await expectResultOrRefusal(
          await fetch(`${origin}/api/${path}`, { method: 'POST', headers, body: JSON.stringify(body) }),
        );
      });
      await fc.assert(property, settings(60, 500));
      expectBothOutcomes();
    }, 0);

    it('answers any form with a result or a refusal', async () => {
      const property = fc.asyncProperty(formsFor(world), async (entries) => {
        await expectResultOrRefusal(await fetch(`${origin}/?${new URLSearchParams(entries as [string, string][])}`));
      });
      await fc.assert(property, settings(25, 150));
      expectBothOutcomes();
    }, 0);

    it('folds form rows from the left', async () => {
      const row = fc.record({
        type: fc.constantFrom('and', 'or'),
        path: fc.constantFrom('', 'maker.', 'parts.', 'parts.', 'tags.'),
        half: fc.constantFrom(...halves),
      });
      const property = fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 5 }), async (rows) => {
        const parameters = new URLSearchParams({ model: 'items', columns: 'id', format: 'json' });
        let where: Condition | undefined;
        for (const [index, { type, path, half }] of rows.entries()) {
          const next = { ...half, field: path + half.field };
          where = !where ? next : type === 'and' ? { and: [where, next] } : { or: [where, next] };
          const parts = { type, field: next.field, operator: next.op, term: String(next.value) };
          for (const [name, value] of Object.entries(parts)) parameters.set(`form-${index}-${name}`, value);
        }
        const expected = matching({ world, data: stage.dataOf('free'), timeZone: 'UTC' }, 'items', where!);
        expect(await (await fetch(`${origin}/?${parameters}`)).json()).toEqual(expected.map(({ id }) => ({ id })));
      });
      await fc.assert(property, settings(8, 60));
    }, 0);
  });
}
