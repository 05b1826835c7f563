import { printFormula } from '../../../query/syntax/print.js';
import { unmistakable } from '../../../query/values/number.js';
import type { Condition, FieldCondition, Scalar } from '../../../schema/condition.js';
import { aggregateIn } from '../../api/aggregate-rows.js';
import type { FieldScope } from '../../api/field-scope.js';
import { type Draft, type GroupDraft, groupOf, type RowDraft } from './draft.js';
import type { DraftContext } from './from-draft.js';
import { takesNumbers } from './typed-terms.js';

/** A condition as the builder shows it. Unknown keys stay, so that the error can stand beside them. */
export function draftFrom(
  draftContext: DraftContext,
  condition: Condition | undefined,
  scope = draftContext.scope,
  id = 'where',
): GroupDraft {
  const part = condition && partFrom(draftContext, condition, scope);
  if (part?.kind === 'group' && !part.not) return part;
  return groupOf(id, part ? [part] : []);
}

function partFrom(draftContext: DraftContext, condition: Condition, scope: FieldScope): Draft {
  const { nodes } = draftContext;
  const id = `where-${nodes.size}`;
  nodes.set(condition, id);

  if ('and' in condition || 'or' in condition) {
    const [join, parts] = 'or' in condition ? (['or', condition.or] as const) : (['and', condition.and] as const);
    const drafts = parts.map((part) => partFrom(draftContext, part, scope));
    return groupOf(id, drafts, join);
  }
  if ('not' in condition) return { ...draftFrom(draftContext, condition.not, scope), id, not: true };
  if ('filter' in condition) {
    const terms = termsOf(condition.value, takesNumbers(scope.filter(condition.filter)));
    return { kind: 'filter', id, name: condition.filter, terms };
  }
  if ('field' in condition) return rowFrom(draftContext, condition, scope, id);
  const { relation } = condition;
  const link = scope.link(relation);
  const where = draftFrom(draftContext, condition.where, link ? scope.inside(link) : scope, `${id}-rows`);
  const related = { kind: 'relation', id, relation, where } as const;
  if ('match' in condition) return { ...related, match: condition.match, operator: 'eq', terms: [] };
  return { ...related, match: 'count', operator: condition.count.op, terms: termsOf(condition.count.value, true) };
}

function rowFrom(
  draftContext: DraftContext,
  { field, op, value }: FieldCondition,
  scope: FieldScope,
  id: string,
): RowDraft {
  const compared =
    typeof value === 'object' && 'field' in value
      ? { terms: [], other: value.field }
      : { terms: termsOf(value, takesNumbers(scope.field(field), op)) };
  const row = { kind: 'row', id, field, operator: op, ...compared } as const;
  const rows = aggregateIn(scope, field);
  if (!rows?.syntax.where) return row;
  const where = draftFrom(draftContext, rows.syntax.where, rows.scope, `${id}-rows`);
  return { ...row, field: printFormula({ ...rows.syntax, where: undefined }), where };
}

function termsOf(value: Scalar | readonly Scalar[] | undefined, numeric: boolean): string[] {
  return [value ?? []].flat().map((term) => (numeric ? unmistakable(String(term)) : String(term)));
}
