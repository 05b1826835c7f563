import type { QueryWords } from '../../../query/words.js';
import type { Field } from '../../../registry/field.js';
import { keyOfPath } from '../../../registry/paths.js';
import type { ModelView } from '../../../registry/view.js';
import type { Condition } from '../../../schema/condition.js';
import { isMany } from '../../../schema/relations.js';
import { type Matches, selectLacking } from '../../../sql/grouping/matches.js';
import type { PreparedSearch } from '../../prepared-search.js';

/** A share of the matching records. */
export interface Bucket {
  /** Empty for the records without a value. */
  readonly label: string;
  readonly count: number;
  /** Joined to the search with `and`, it leaves just these records. `null` for a value that no term can spell. */
  readonly condition: Condition | null;
}

/** What every facet and histogram of one search is read with. */
export interface Counting extends Pick<PreparedSearch, 'session' | 'termAnalysis'>, Matches {
  readonly view: ModelView;
  readonly words: QueryWords;
}

/** `about` gets the field's key. The condition chooses its own related row, whichever the search has chosen. */
export function inOwnScope({ key, path }: Field, about: (key: string) => Condition): Condition {
  if (!isMany(path)) return about(key);
  const relation = keyOfPath(path);
  return { relation, match: 'any', where: about(key.slice(relation.length + 1)) };
}

/** The records that have no value, or an empty array. `known` is their number where grouping has found it. */
export async function lackingBucket(counting: Counting, field: Field, known?: number): Promise<Bucket | undefined> {
  const isArray = field.type.kind === 'array';
  if (!field.nullable && !isArray) return undefined;
  const checks = field.sources.map((source) => ({ source, test: { kind: isArray ? 'filled' : 'present' } as const }));
  const count =
    known ?? Number((await counting.session.rows(selectLacking(counting, checks, counting.termAnalysis)))[0]?.[0]);
  const condition = { field: field.key, op: isArray ? 'blank' : 'not_exists' } as const;
  return count > 0 ? { label: '', count, condition } : undefined;
}
