import type { Link } from '../../../registry/field.js';
import type { Condition, Scalar } from '../../../schema/condition.js';
import { type Draft, type GroupDraft, groupOf } from './draft.js';
import type { DraftContext } from './from-draft.js';
import { asTypedNumber, takesNumbers } from './typed-terms.js';

/** A condition as the builder shows it. Unknown keys stay, so that the error can stand beside them. */
export function draftFrom(draftContext: DraftContext, condition: Condition | undefined, within?: Link): GroupDraft {
  const part = condition && partFrom(draftContext, condition, within);
  if (part?.kind === 'group' && !part.not) return part;
  return groupOf('where', part ? [part] : []);
}

function partFrom(draftContext: DraftContext, condition: Condition, within?: Link): Draft {
  const { lookup, nodes, locale } = draftContext;
  const id = `where-${nodes.size}`;
  nodes.set(condition, id);
  const termsOf = (value: Scalar | readonly Scalar[] | undefined, numeric: boolean): string[] =>
    [value ?? []].flat().map((term) => (numeric ? asTypedNumber(String(term), locale) : String(term)));

  if ('and' in condition || 'or' in condition) {
    const [join, parts] = 'or' in condition ? (['or', condition.or] as const) : (['and', condition.and] as const);
    const drafts = parts.map((part) => partFrom(draftContext, part, within));
    return groupOf(id, drafts, join);
  }
  if ('not' in condition) return { ...draftFrom(draftContext, condition.not, within), id, not: true };
  if ('filter' in condition) {
    const filter = draftContext.filter(condition.filter);
    return { kind: 'filter', id, name: condition.filter, terms: termsOf(condition.value, takesNumbers(filter)) };
  }
  if ('field' in condition) {
    const { field, op, value } = condition;
    const row = { kind: 'row', id, field, operator: op } as const;
    if (typeof value === 'object' && 'field' in value) return { ...row, terms: [], other: value.field };
    return { ...row, terms: termsOf(value, takesNumbers(lookup.field(field, within), op)) };
  }
  const { relation } = condition;
  const where = draftFrom(draftContext, condition.where, lookup.link(relation, within));
  const related = { kind: 'relation', id, relation, where } as const;
  if ('match' in condition) return { ...related, match: condition.match, operator: 'gte', terms: [] };
  return { ...related, match: 'count', operator: condition.count.op, terms: termsOf(condition.count.value, true) };
}
