// The last defence against a statement that returns more than the heap can hold, such as a facet of texts of 5 MB.
// A page of rows has its values measured in the database first (results/rows/budget.ts), and never gets this far.

import { searchError } from '../schema/errors.js';
import type { Sql } from '../sql/fragment.js';
import type { Session } from './session.js';
import { t } from './size-messages.js';

interface GuardedStatement extends Sql {
  readonly keep?: (text: string) => string;
}

/** Statements about statistics and the catalog need some room, however small a budget the host has set. */
const fewestCharacters = 30_000_000;

/** A session whose `rows` rejects with `too_large` where one statement returns several times `resultBytes`. */
export function withSizeGuard(session: Session, resultBytes: number): Session {
  return {
    ...session,
    async rows(statement) {
      let left = Math.max(3 * resultBytes, fewestCharacters);
      const keep = (text: string): string => {
        left -= text.length;
        return left < 0 ? '' : text;
      };
      const guarded: GuardedStatement = { ...statement, keep };
      const rows = await session.rows(guarded);
      if (left < 0) throw searchError('too_large', [], t('answer.tooLarge'));
      return rows;
    },
  };
}

/** For a protocol: what each cell's text must pass through as it arrives. Beyond the limit it is dropped at once. */
export function cellGuardOf({ keep }: GuardedStatement): GuardedStatement['keep'] {
  return keep;
}
