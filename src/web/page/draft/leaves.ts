import type { Choice } from '../../../registry/field.js';
import { aggregateIn } from '../../api/aggregate-rows.js';
import type { FieldScope } from '../../api/field-scope.js';
import type { FilterDraft, GroupDraft, RelationDraft, RowDraft } from './draft.js';
import type { Subject } from './typed-terms.js';

/** A part of a draft that has terms, with what its keys stand for. */
export interface Leaf {
  readonly part: RowDraft | RelationDraft | FilterDraft;
  readonly scope: FieldScope;
  /** The scope's relation as the draft spells it, from the model. */
  readonly relation: string;
  readonly subject: Subject;
  readonly operator: string;
}

/** Every part but the groups, in order. What lies inside an unknown relation is left out. */
export function* leavesIn(scope: FieldScope, group: GroupDraft, relation = ''): Generator<Leaf> {
  const behind = (key = ''): string => [relation, key].filter(Boolean).join('.');
  for (const part of group.parts) {
    if (part.kind === 'group') yield* leavesIn(scope, part, relation);
    else if (part.kind === 'filter') yield { part, scope, relation, subject: scope.filter(part.name), operator: 'eq' };
    else if (part.kind === 'relation') {
      yield { part, scope, relation, subject: 'count', operator: part.operator };
      const link = scope.link(part.relation);
      if (link) yield* leavesIn(scope.inside(link), part.where, behind(part.relation));
    } else {
      yield { part, scope, relation, subject: scope.field(part.field), operator: part.operator };
      const rows = part.where && aggregateIn(scope, part.field);
      if (rows && part.where) yield* leavesIn(rows.scope, part.where, behind(rows.syntax.relation));
    }
  }
}

/** What a box shows in place of a term: a record's name for its key, or a relative date in the reader's language. */
export interface TermLabel {
  readonly relation: string;
  /** The field's key, or `filter-` and a filter's name. */
  readonly field: string;
  readonly term: string;
  readonly label: string;
}

export function termLabel({ part, relation }: Leaf, { value, label }: Choice): TermLabel {
  const field = part.kind === 'row' ? part.field : part.kind === 'filter' ? `filter-${part.name}` : part.relation;
  return { relation, field, term: value, label };
}
