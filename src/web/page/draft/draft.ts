// Conditions as the builder holds them: with terms as they were typed, and possibly unfinished.
// A draft travels between the browser and the server, and is never stored.

import { z } from 'zod';

export interface GroupDraft {
  readonly kind: 'group';
  /** Lets a problem name the part that it belongs to. */
  readonly id: string;
  join: 'and' | 'or';
  not: boolean;
  parts: Draft[];
}

export interface RowDraft {
  readonly kind: 'row';
  readonly id: string;
  field: string;
  operator: string;
  /** An empty box gives no term, so `''` is the empty text. */
  terms: string[];
  /** The field to compare with, in place of a term. */
  other?: string;
  /** Where `field` is an aggregate, the conditions on its rows. Their keys are relative to its relation. */
  where?: GroupDraft;
}

export interface RelationDraft {
  readonly kind: 'relation';
  readonly id: string;
  relation: string;
  match: 'any' | 'none' | 'all' | 'count';
  /** These two compare a count. */
  operator: string;
  terms: string[];
  /** Its keys are relative to the relation. */
  where: GroupDraft;
}

export interface FilterDraft {
  readonly kind: 'filter';
  readonly id: string;
  name: string;
  terms: string[];
}

export type Draft = GroupDraft | RowDraft | RelationDraft | FilterDraft;

const id = z.string();
const terms = z.array(z.string());
const part: z.ZodType<Draft> = z.lazy(() => z.discriminatedUnion('kind', [group, row, relation, filter]));
const group = z.object({
  kind: z.literal('group'),
  id,
  join: z.enum(['and', 'or']),
  not: z.boolean(),
  parts: z.array(part),
});
const row = z.object({
  kind: z.literal('row'),
  id,
  field: z.string(),
  operator: z.string(),
  terms,
  other: z.string().optional(),
  where: group.optional(),
});
const relation = z.object({
  kind: z.literal('relation'),
  id,
  relation: z.string(),
  match: z.enum(['any', 'none', 'all', 'count']),
  operator: z.string(),
  terms,
  where: group,
});
const filter = z.object({ kind: z.literal('filter'), id, name: z.string(), terms });

export const draftSchema: z.ZodType<GroupDraft> = group;

/** `undefined` for anything that is not a draft, or is nested too deeply to read. */
export function readDraft(json: string): GroupDraft | undefined {
  try {
    return group.parse(JSON.parse(json));
  } catch {
    return undefined;
  }
}

export function groupOf(id: string, parts: Draft[], join: GroupDraft['join'] = 'and'): GroupDraft {
  return { kind: 'group', id, join, not: false, parts };
}

/** Without the rows in which nothing has been chosen or typed, and the groups that this leaves empty. */
export function pruned(draft: GroupDraft): GroupDraft {
  const parts = draft.parts.flatMap((part): Draft[] => {
    if (part.kind === 'relation') return [{ ...part, where: pruned(part.where) }];
    if (part.kind === 'row') {
      const where = part.where && pruned(part.where);
      if (part.field === '' && part.terms.length === 0) return [];
      return [{ ...part, where: where?.parts.length ? where : undefined }];
    }
    if (part.kind === 'filter') return [part];
    const inner = pruned(part);
    return inner.parts.length > 0 ? [inner] : [];
  });
  return { ...draft, parts };
}

/** The drafts joined by AND, with no group that changes nothing. */
export function conjunction(groups: readonly GroupDraft[]): GroupDraft {
  const filled = groups.filter(({ parts }) => parts.length > 0);
  const [only] = filled;
  if (only && filled.length === 1 && !only.not) return only;
  const isPlain = ({ join, not, parts }: GroupDraft): boolean => !not && (join === 'and' || parts.length === 1);
  return groupOf(
    'all',
    filled.flatMap((inner) => (isPlain(inner) ? inner.parts : [inner])),
  );
}
