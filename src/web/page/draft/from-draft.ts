import { formTerms } from '../../../query/form-terms.js';
import { operators } from '../../../query/operators.js';
import { printFormula } from '../../../query/syntax/print.js';
import type { Condition, OperatorName, Scalar } from '../../../schema/condition.js';
import type { Problem } from '../../../schema/errors.js';
import type { RequestContext } from '../../../service/request-context.js';
import { aggregateIn } from '../../api/aggregate-rows.js';
import type { FieldScope } from '../../api/field-scope.js';
import { unfinished } from '../../forms/constraint-form.js';
import type { Messages } from '../../messages/index.js';
import type { Draft, FilterDraft, GroupDraft, RelationDraft, RowDraft } from './draft.js';
import type { TermLabel } from './leaves.js';
import { numberFromBox, type Subject, takesNumbers } from './typed-terms.js';

/** Something wrong, and where the page shows it. */
export interface PageProblem extends Partial<Problem> {
  readonly message: string;
  /** The `id` of a part of the draft. */
  readonly node?: string;
  /** The term that one of its `corrections` would replace. */
  readonly term?: string;
}

/** Why a typed term cannot be read. */
export type Refusal = Pick<Problem, 'message' | 'corrections'>;

/** The state of turning one request's drafts into conditions. */
export interface DraftContext {
  readonly ctx: RequestContext;
  readonly scope: FieldScope;
  /** The locale that terms were typed in. */
  readonly locale: string | undefined;
  readonly messages: Messages;
  readonly problems: PageProblem[];
  /** For each condition, the `id` of its draft. */
  readonly nodes: Map<Condition, string>;
  /** By a part's `id` and its term. They become problems unless a form of the host's replaces the term. */
  readonly refusals: Map<string, Map<string, Refusal>>;
  /** For each name that was typed in place of a key, the record's full name. */
  readonly typedNames: TermLabel[];
  /** How many more times records may be looked up by key or by name. It bounds the work of one request. */
  readonly lookups: { left: number };
}

/** Of a pasted list, only the first few mistakes are shown. */
const mostRefusals = 5;

/** `group` has been pruned and settled, and is not empty. Unknown keys pass, for the query's own check to report. */
export function conditionFrom(draftContext: DraftContext, group: GroupDraft, scope = draftContext.scope): Condition {
  const parts = group.parts.map((part) => {
    const condition = partFrom(draftContext, part, scope);
    if (!draftContext.nodes.has(condition)) draftContext.nodes.set(condition, part.id);
    return condition;
  });
  const joined = parts.length === 1 ? (parts[0] as Condition) : group.join === 'or' ? { or: parts } : { and: parts };
  return group.not ? { not: joined } : joined;
}

/** The text of an aggregate whose rows are narrowed by a draft. Any other formula stays as it is. */
export function formulaFrom(
  draftContext: DraftContext,
  text: string,
  where: GroupDraft | undefined,
  scope: FieldScope,
): string {
  const rows = where && where.parts.length > 0 && aggregateIn(scope, text);
  if (!rows) return text;
  const added = conditionFrom(draftContext, where, rows.scope);
  return printFormula({ ...rows.syntax, where: rows.syntax.where ? { and: [rows.syntax.where, added] } : added });
}

function partFrom(draftContext: DraftContext, part: Draft, scope: FieldScope): Condition {
  if (part.kind === 'group') return conditionFrom(draftContext, part, scope);
  if (part.kind === 'row') return rowFrom(draftContext, part, scope);
  return part.kind === 'filter' ? filterFrom(draftContext, part) : relationFrom(draftContext, part, scope);
}

function rowFrom(draftContext: DraftContext, row: RowDraft, scope: FieldScope): Condition {
  const field = formulaFrom(draftContext, row.field, row.where, scope);
  const op = row.operator as OperatorName;
  // Conditions on the rows of what has none must not be dropped in silence.
  if (row.where && field === row.field) {
    draftContext.problems.push({ node: row.id, message: draftContext.messages['error.tree'] });
  }
  if (row.other) return { field, op, value: { field: row.other } };
  const subject = scope.field(row.field);
  const typed = unfinished(row) ? { op, terms: row.terms } : formTerms(op, subject, row.terms);
  const value = valueFrom(draftContext, { ...row, operator: typed.op, terms: typed.terms }, subject);
  return value === undefined ? { field, op } : { field, op: typed.op, value };
}

function relationFrom(draftContext: DraftContext, draft: RelationDraft, scope: FieldScope): Condition {
  const { relation, match, where } = draft;
  const link = scope.link(relation);
  const inner =
    where.parts.length > 0 ? { where: conditionFrom(draftContext, where, link ? scope.inside(link) : scope) } : {};
  if (match !== 'count') return { relation, match, ...inner };
  const value = valueFrom(draftContext, { ...draft, field: relation }, 'count') ?? [];
  return { relation, count: { op: draft.operator as OperatorName, value }, ...inner };
}

function filterFrom(draftContext: DraftContext, draft: FilterDraft): Condition {
  const filter = draftContext.scope.filter(draft.name);
  if (!filter || filter.kind === 'fixed') return { filter: draft.name };
  const value = valueFrom(draftContext, { ...draft, field: draft.name, operator: 'eq' }, filter);
  return { filter: draft.name, value: value as Scalar };
}

function valueFrom(
  { problems, messages, refusals }: DraftContext,
  row: Pick<RowDraft, 'id' | 'field' | 'operator' | 'terms'>,
  subject: Subject,
): Scalar | Scalar[] | undefined {
  const missing = unfinished(row);
  // A form row has been told so by its form.
  if (missing && !problems.some(({ node }) => node === row.id))
    problems.push({ node: row.id, message: messages[missing] });
  const takes = operators.get(row.operator)?.terms;
  if (takes === 0) return undefined;
  const refused = row.terms.flatMap((term): PageProblem[] => {
    const refusal = refusals.get(row.id)?.get(term);
    return refusal
      ? [{ code: 'invalid_value', node: row.id, term, message: refusal.message, corrections: refusal.corrections }]
      : [];
  });
  problems.push(...refused.slice(0, mostRefusals));
  const terms = takesNumbers(subject, row.operator) ? row.terms.map(numberFromBox) : row.terms;
  return takes === 1 ? terms[0] : terms;
}
