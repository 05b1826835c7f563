import { z } from 'zod';
import type { Messages } from '../messages/index.js';
import type { Constraint, ConstraintForm } from './constraint-form.js';
import { Form } from './form.js';

const schema = z.array(z.custom<Constraint>());

/** All the rows. Its schema is given them once each has passed its own form, for rules that span rows. */
export class ConstraintFormset extends Form<Constraint[]> {
  /** One for each row, in order. */
  readonly forms: readonly ConstraintForm[];

  constructor(forms: readonly ConstraintForm[], messages: Messages) {
    super([], messages);
    this.forms = forms;
  }

  /** Extend it in a subclass, as with `super.schema().refine(…)`. */
  schema(): z.ZodType<Constraint[]> {
    return schema;
  }

  /** Validates each row, and then all of them together. */
  override async validate(): Promise<boolean> {
    const passed = await Promise.all(this.forms.map((form) => form.validate()));
    if (passed.includes(false)) return false;
    this.data.push(...this.forms.flatMap((form) => form.cleanedData ?? []));
    return super.validate();
  }
}
