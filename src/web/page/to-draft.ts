import type { Link } from '../../registry/model.js';
import type { Condition, Scalar } from '../../schema/condition.js';
import { type Draft, type GroupDraft, groupOf } from './draft.js';
import type { Drafting } from './from-draft.js';
import { asTypedNumber, takesNumbers } from './typed-terms.js';

/** A condition as the builder shows it. Unknown keys stay, so that the error can stand beside them. */
export function draftFrom(drafting: Drafting, condition: Condition | undefined, within?: Link): GroupDraft {
  const part = condition && partFrom(drafting, condition, within);
  if (part?.kind === 'group' && !part.not) return part;
  return groupOf('where', part ? [part] : []);
}

function partFrom(drafting: Drafting, condition: Condition, within?: Link): Draft {
  const { lookup, nodes, locale } = drafting;
  const id = `where-${nodes.size}`;
  nodes.set(condition, id);
  const termsOf = (value: Scalar | readonly Scalar[] | undefined, numeric: boolean): string[] =>
    [value ?? []].flat().map((term) => (numeric ? asTypedNumber(String(term), locale) : String(term)));

  if ('and' in condition || 'or' in condition) {
    const [join, parts] = 'or' in condition ? (['or', condition.or] as const) : (['and', condition.and] as const);
    const drafts = parts.map((part) => partFrom(drafting, part, within));
    return groupOf(id, drafts, join);
  }
  if ('not' in condition) return { ...draftFrom(drafting, condition.not, within), id, not: true };
  if ('filter' in condition) {
    const filter = drafting.filter(condition.filter);
    return { kind: 'filter', id, name: condition.filter, terms: termsOf(condition.value, takesNumbers(filter)) };
  }
  if ('field' in condition) {
    const { field, op, value } = condition;
    const row = { kind: 'row', id, field, operator: op } as const;
    if (typeof value === 'object' && 'field' in value) return { ...row, terms: [], other: value.field };
    return { ...row, terms: termsOf(value, takesNumbers(lookup.field(field, within), op)) };
  }
  const { relation } = condition;
  const where = draftFrom(drafting, condition.where, lookup.link(relation, within));
  const related = { kind: 'relation', id, relation, where } as const;
  if ('match' in condition) return { ...related, match: condition.match, operator: 'gte', terms: [] };
  return { ...related, match: 'count', operator: condition.count.op, terms: termsOf(condition.count.value, true) };
}
