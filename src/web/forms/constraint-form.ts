import { z } from 'zod';
import { operators } from '../../query/operators.js';
import type { Messages } from '../messages/index.js';
import { Form } from './form.js';

export interface Constraint {
  /** `and` or `or`: how the row is joined to all the rows before it. */
  readonly type: string;
  readonly field: string;
  readonly operator: string;
  /** The boxes that were filled: one term, both ends of a range, or a list. */
  readonly terms: readonly string[];
}

/** The message for a row that is half filled. Whether its field and terms are valid is judged with the whole query. */
export function unfinished({ field, operator, terms }: Omit<Constraint, 'type'>): keyof Messages | undefined {
  if (field === '') return 'error.noField';
  if (operator === '') return 'error.noOperator';
  const takes = operators.get(operator)?.terms ?? 0;
  if (takes === 0) return undefined;
  if (terms.length === 0) return 'error.noTerm';
  if (takes === 2 && terms.length !== 2) return 'error.noEndTerm';
  return takes === 1 && terms.length > 1 ? 'error.oneTerm' : undefined;
}

const schema = z
  .object({
    type: z.enum(['and', 'or'], 'error.join'),
    field: z.string(),
    operator: z.string(),
    terms: z.array(z.string()),
  })
  .superRefine((row, context) => {
    const message = unfinished(row);
    if (message) context.addIssue({ code: 'custom', message });
  });

/** One row of field, operator and term. */
export class ConstraintForm extends Form<Constraint> {
  schema(): z.ZodType<Constraint> {
    return schema;
  }
}
