import type { AggregateName } from '../../schema/formula.js';
import type { AggregateOffer, Purpose } from '../../web/page/picker/purposes.js';
import type { FieldChoice } from '../options.js';

/** A field or a formula. Its key is relative to the scope that the picker was opened in. */
export interface PickedField {
  readonly kind: 'field' | 'aggregate';
  readonly key: string;
  readonly choice: FieldChoice;
}

/** An aggregate that still lacks what it adds up. `relation` is empty for the records themselves. */
export interface AggregateStart {
  readonly name: AggregateName;
  readonly relation: string;
}

/** A field, or a condition that has no field: on a related list, or a named filter. */
export type Picked = PickedField | { readonly kind: 'any' | 'count' | 'filter'; readonly key: string };

/** What a list of fields is opened for. */
export interface Offer {
  readonly purpose: Purpose;
  accepts?(choice: FieldChoice): boolean;
  pick(picked: Picked): void;
  /** Without it there is no entry "Calculate…". */
  calculate?(aggregate?: AggregateStart): void;
  /** Offers a number that is typed, as an operand. */
  number?(text: string): void;
}

/** A step into a relation, or into the fields that an aggregate over it can take. */
export interface Step {
  /** Relative to the step before. */
  readonly key: string;
  readonly label: string;
  readonly many: boolean;
  readonly aggregate?: AggregateOffer;
}

/** Where the list stands after its steps. */
export interface Place {
  /** From the model. */
  readonly relation: string;
  /** From the scope that the picker was opened in. */
  readonly path: string;
  /** Whether a step has led into a list. */
  readonly many: boolean;
  readonly aggregate?: AggregateOffer;
  enter(step: Step): void;
  /** Picks the number of rows behind a path from the scope. */
  count(path: string): void;
}
