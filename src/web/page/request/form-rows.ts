// The `form-N-…` parameters of django-appsearch.

import { operators } from '../../../query/operators.js';
import type { Constraint } from '../../forms/constraint-form.js';
import { type GroupDraft, groupOf, type RowDraft } from '../draft/draft.js';
import { type Changes, oneNamed, type PageParameters } from './parameters.js';

/** A row as the builder holds it, and the word that joins it to the rows before. */
export interface FormRow extends RowDraft {
  readonly type: string;
}

const rowName = /^form-(\d{1,9})-(type|field|operator|term|end_term)$/;
const managementName = /^form-(TOTAL|INITIAL|MIN_NUM|MAX_NUM)_FORMS$/;

/** A misspelt name would otherwise drop its condition, and widen the search. */
export function strayRowName({ own }: PageParameters): string | undefined {
  return own.find(([name]) => name.startsWith('form-') && !rowName.test(name) && !managementName.test(name))?.[0];
}

/** In the order of their numbers, without the blank ones and the one that `remove` names. */
export function readRows(parameters: PageParameters): FormRow[] {
  const rows = new Map<number, Record<string, string[]>>();
  for (const [name, value] of parameters.own) {
    const [, number, part] = rowName.exec(name) ?? [];
    if (!part || value === '') continue;
    const row = rows.get(Number(number)) ?? {};
    rows.set(Number(number), row);
    row[part] ??= [];
    row[part].push(value);
  }
  rows.delete(Number.parseInt(oneNamed(parameters, 'remove'), 10));
  return [...rows]
    .sort(([a], [b]) => a - b)
    .map(([, row]) => constraintOf(row))
    .filter(({ field, terms }) => field !== '' || terms.length > 0)
    .map((row, index) => formRowOf(row, `form-${index}`));
}

export function formRowOf({ type, field, operator, terms }: Constraint, id: string): FormRow {
  return { kind: 'row', id, type, field, operator, terms: [...terms] };
}

function constraintOf({ type, field, operator, term = [], end_term = [] }: Record<string, string[]>): Constraint {
  const name = operator?.at(-1) ?? '';
  // A hidden box still sends what was typed into it for another operator.
  const takes = field ? operators.get(name)?.terms : undefined;
  const terms = takes === 0 ? [] : takes === 1 || takes === 'list' ? term : [...term, ...end_term];
  return { type: type?.at(-1)?.toLowerCase() ?? 'and', field: field?.at(-1) ?? '', operator: name, terms };
}

export function writeRows(rows: readonly Constraint[]): Changes {
  const entries = rows.flatMap(({ type, field, operator, terms }, index) => {
    const isRange = operator === 'between';
    const parts = {
      type: type === 'and' ? null : type,
      field,
      operator,
      term: isRange ? terms.slice(0, 1) : terms,
      end_term: isRange ? terms.slice(1) : null,
    };
    return Object.entries(parts).map(([name, value]) => [`form-${index}-${name}`, value]);
  });
  return Object.fromEntries(entries);
}

/** Folds from the left: `a OR b AND c` is `(a OR b) AND c`. */
export function foldRows(rows: readonly FormRow[]): GroupDraft {
  let group = groupOf('rows', []);
  for (const [index, { type, ...row }] of rows.entries()) {
    const join = type === 'or' ? 'or' : 'and';
    if (index === 1) group.join = join;
    if (index > 1 && join !== group.join) group = groupOf(`rows-${index}`, [group], join);
    group.parts.push(row);
  }
  return group;
}

/** The draft as rows, if rows can say it. */
export function asRows({ not, join, parts }: GroupDraft): FormRow[] | undefined {
  const fits = (part: GroupDraft['parts'][number]): part is RowDraft =>
    part.kind === 'row' && part.other === undefined && !part.where && !part.terms.includes('');
  if (not || !parts.every(fits)) return undefined;
  return parts.map((row, index) => ({ ...row, type: index === 0 ? 'and' : join }));
}
