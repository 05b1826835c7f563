import { operators } from '../../../query/operators.js';
import type { Link } from '../../../registry/field.js';
import type { Filter } from '../../../registry/model.js';
import type { Lookup } from '../../../registry/view.js';
import type { Condition, OperatorName, Scalar } from '../../../schema/condition.js';
import type { Problem } from '../../../schema/errors.js';
import { unfinished } from '../../forms/constraint-form.js';
import type { Messages } from '../../messages/index.js';
import type { Draft, FilterDraft, GroupDraft, RelationDraft, RowDraft } from './draft.js';
import { readTypedNumber, takesNumbers } from './typed-terms.js';

/** Something wrong, and where the page shows it. */
export interface PageProblem extends Partial<Problem> {
  readonly message: string;
  /** The `id` of a part of the draft. */
  readonly node?: string;
}

/** The state of turning one request's drafts into conditions. */
export interface DraftContext {
  readonly lookup: Lookup;
  filter(name: string): Filter | undefined;
  readonly locale: string | undefined;
  readonly messages: Messages;
  readonly problems: PageProblem[];
  /** For each condition, the `id` of its draft. */
  readonly nodes: Map<Condition, string>;
}

/** `group` has been pruned and is not empty. Unknown keys pass, for the query's own check to report. */
export function conditionFrom(draftContext: DraftContext, group: GroupDraft, within?: Link): Condition {
  const parts = group.parts.map((part) => {
    const condition = partFrom(draftContext, part, within);
    if (!draftContext.nodes.has(condition)) draftContext.nodes.set(condition, part.id);
    return condition;
  });
  const joined = parts.length === 1 ? (parts[0] as Condition) : group.join === 'or' ? { or: parts } : { and: parts };
  return group.not ? { not: joined } : joined;
}

function partFrom(draftContext: DraftContext, part: Draft, within?: Link): Condition {
  if (part.kind === 'group') return conditionFrom(draftContext, part, within);
  if (part.kind === 'row') return rowFrom(draftContext, part, within);
  return part.kind === 'filter' ? filterFrom(draftContext, part) : relationFrom(draftContext, part, within);
}

function rowFrom(draftContext: DraftContext, row: RowDraft, within?: Link): Condition {
  const { field, other } = row;
  const op = row.operator as OperatorName;
  if (other) return { field, op, value: { field: other } };
  const value = valueFrom(draftContext, row, takesNumbers(draftContext.lookup.field(field, within), op));
  return value === undefined ? { field, op } : { field, op, value };
}

function relationFrom(draftContext: DraftContext, draft: RelationDraft, within?: Link): Condition {
  const { relation, match, where } = draft;
  const link = draftContext.lookup.link(relation, within);
  const inner = where.parts.length > 0 ? { where: conditionFrom(draftContext, where, link) } : {};
  if (match !== 'count') return { relation, match, ...inner };
  const value = valueFrom(draftContext, { ...draft, field: relation }, true) ?? [];
  return { relation, count: { op: draft.operator as OperatorName, value }, ...inner };
}

function filterFrom(draftContext: DraftContext, draft: FilterDraft): Condition {
  const filter = draftContext.filter(draft.name);
  if (!filter || filter.kind === 'fixed') return { filter: draft.name };
  const value = valueFrom(draftContext, { ...draft, field: draft.name, operator: 'eq' }, takesNumbers(filter));
  return { filter: draft.name, value: value as Scalar };
}

function valueFrom(
  { problems, messages, locale }: DraftContext,
  row: Pick<RowDraft, 'id' | 'field' | 'operator' | 'terms'>,
  numeric: boolean,
): Scalar | Scalar[] | undefined {
  const missing = unfinished(row);
  // A form row has been told so by its form.
  if (missing && !problems.some(({ node }) => node === row.id))
    problems.push({ node: row.id, message: messages[missing] });
  const takes = operators.get(row.operator)?.terms;
  if (takes === 0) return undefined;
  const terms = row.terms.map((term) => {
    const reading = numeric ? readTypedNumber(term, locale) : undefined;
    if (reading?.ok === false) problems.push({ code: 'invalid_value', node: row.id, message: reading.message });
    return reading?.ok ? reading.value : term;
  });
  return takes === 1 ? terms[0] : terms;
}
