import { z } from 'zod';
import type { Choice } from '../../registry/field.js';
import type { Messages } from '../messages/index.js';
import { Form } from './form.js';

/** What is searched, and for which keywords. */
export interface ModelSelection {
  /** Empty to search every model. */
  readonly model: string;
  /** The keywords. */
  readonly q: string;
}

const schema = z.object({ model: z.string(), q: z.string().trim() });

/** The model menu and the keyword box. */
export class ModelSelectionForm extends Form<ModelSelection> {
  /** The menu: the models that this user may search. */
  choices: readonly Choice[];

  constructor(data: ModelSelection, messages: Messages, choices: readonly Choice[]) {
    super(data, messages);
    this.choices = choices;
  }

  /** Extend it in a subclass, as with `super.schema().refine(…)`. */
  schema(): z.ZodType<ModelSelection> {
    return schema;
  }
}
