import { directPlan, type Lowered, type Plan } from './statements.js';
import type { Statistics } from './statistics.js';

export const strategies = ['direct', 'probe', 'set', 'lead', 'window'] as const;
export type Strategy = (typeof strategies)[number];

export interface Planner {
  /** Plans to try in turn. Only the last has no window. `inOrder` says that they read the records in their order. */
  forPage(rows: number): { readonly plans: readonly Plan[]; readonly inOrder: boolean };
  /** The plan for visiting every match, and a guess at how long that takes. */
  forAll(): { readonly plan: Plan; readonly milliseconds: number };
}

export function plannerFor(lowered: Lowered, _statistics: Statistics, _strategy?: Strategy): Planner {
  const plan = directPlan(lowered);
  return { forPage: () => ({ plans: [plan], inOrder: false }), forAll: () => ({ plan, milliseconds: 0 }) };
}
