// People say "customers in Germany and France", and mean "or".

import type { Draft, GroupDraft, RowDraft } from '../../web/page/draft/draft.js';
import { newGroup, partsIn } from './drafts.js';

/** Conditions on one field that are joined by "and", though each names a value that the field might have. */
export interface Alternatives {
  /** The last of them. */
  readonly row: RowDraft;
  /** Joins them by "or", and gives the group that holds them. */
  join(): Draft;
}

const naming = ['eq', 'in', 'contains', 'starts_with', 'ends_with', 'between'];

export function alternativesIn(root: GroupDraft): Alternatives[] {
  const groups = [...partsIn(root)].filter(
    (part): part is GroupDraft => part.kind === 'group' && part.join === 'and' && !part.not,
  );
  return groups.flatMap((group) => {
    const rows = group.parts.filter(
      (part): part is RowDraft =>
        part.kind === 'row' && naming.includes(part.operator) && part.terms.length > 0 && !part.where,
    );
    return [...new Set(rows.map(({ field }) => field))]
      .map((field) => rows.filter((row) => row.field === field))
      .filter((same) => new Set(same.map(({ terms }) => terms.join().toLowerCase())).size > 1)
      .map((same) => ({ row: same.at(-1) as RowDraft, join: () => joinByOr(group, same) }));
  });
}

function joinByOr(group: GroupDraft, rows: readonly Draft[]): Draft {
  if (rows.length === group.parts.length) return Object.assign(group, { join: 'or' });
  const either = newGroup('or', [...rows]);
  group.parts = group.parts.flatMap((part) => (part === rows[0] ? either : rows.includes(part) ? [] : part));
  return either;
}
