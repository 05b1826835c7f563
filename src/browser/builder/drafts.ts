import type { Draft, GroupDraft, RelationDraft, RowDraft } from '../../web/page/draft/draft.js';
import { uniqueId } from '../elements.js';
import type { OperatorChoice } from '../options.js';

export function newGroup(join: GroupDraft['join'] = 'and', parts: Draft[] = []): GroupDraft {
  return { kind: 'group', id: uniqueId(), join, not: false, parts };
}

export function newRow(field: string): RowDraft {
  return { kind: 'row', id: uniqueId(), field, operator: '', terms: [] };
}

export function newRelation(relation: string, match: RelationDraft['match'], parts: Draft[] = []): RelationDraft {
  return {
    kind: 'relation',
    id: uniqueId(),
    relation,
    match,
    operator: 'eq',
    terms: [],
    where: newGroup('and', parts),
  };
}

/** The draft and all that lies inside it. */
export function* partsIn(draft: Draft): Generator<Draft> {
  yield draft;
  if (draft.kind === 'group') for (const part of draft.parts) yield* partsIn(part);
  else if (draft.kind !== 'filter' && draft.where) yield* partsIn(draft.where);
}

/** Also for an operator that the field's menu does not list. */
export function termsTaken(operator: string): OperatorChoice['terms'] {
  if (/(exists|blank)$/.test(operator)) return 0;
  return operator === 'between' ? 2 : ['in', 'not_in', 'all_of'].includes(operator) ? 'list' : 1;
}

/** Whether it can be searched without an error about a missing term. */
export function isFinished(draft: Draft, needsValue: (filter: string) => boolean): boolean {
  if (draft.kind === 'group') return draft.parts.every((part) => isFinished(part, needsValue));
  if (draft.kind === 'filter') return draft.terms.length > 0 || !needsValue(draft.name);
  const takes = termsTaken(draft.operator);
  const hasTerms = draft.terms.length >= (takes === 'list' ? 1 : takes);
  if (draft.where && !isFinished(draft.where, needsValue)) return false;
  if (draft.kind === 'relation') return hasTerms || draft.match !== 'count';
  return draft.operator !== '' && (draft.other === undefined ? hasTerms : draft.other !== '');
}

/** The conditions of both. The parts that are added get new ids, as they were numbered apart. */
export function narrowed(draft: GroupDraft, added: GroupDraft): GroupDraft {
  const renumbered = JSON.parse(JSON.stringify(added), (key, value) => (key === 'id' ? uniqueId() : value));
  const partsOf = (group: GroupDraft): Draft[] =>
    group.join === 'or' && group.parts.length > 1 ? [group] : group.parts;
  return newGroup('and', [...partsOf(draft), ...partsOf(renumbered)]);
}

/** The group without the part that has this `id`. */
export function without(group: GroupDraft, id: string): GroupDraft {
  const parts = group.id === id ? [] : group.parts.filter((part) => part.id !== id);
  return {
    ...group,
    parts: parts.map((part) => {
      if (part.kind === 'relation') return { ...part, where: without(part.where, id) };
      return part.kind === 'group' ? without(part, id) : part;
    }),
  };
}
