import { z } from 'zod';
import { operators } from '../../query/operators.js';
import type { Messages } from '../messages/index.js';
import { Form } from './form.js';

/** One row of the form. */
export interface Constraint {
  /** `and` or `or`: how the row is joined to all the rows before it. */
  readonly type: string;
  /** A field's key, or a formula. */
  readonly field: string;
  /** Such as `eq` or `between`. */
  readonly operator: string;
  /** One term, both ends of a range, or a list. Numbers and dates that could be read are in the API's spelling. */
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

/**
 * Validates one row of field, operator and term.
 *
 * @example
 * class ShortLists extends ConstraintForm {
 *   override schema() {
 *     return super.schema().refine(({ terms }) => terms.length <= 50, 'At most 50 values, please.');
 *   }
 * }
 */
export class ConstraintForm extends Form<Constraint> {
  /** Extend it in a subclass, as with `super.schema().refine(…)`. */
  schema(): z.ZodType<Constraint> {
    return schema;
  }
}
