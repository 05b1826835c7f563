import type { Purpose } from '../../web/page/picker/purposes.js';
import type { Context } from '../context.js';
import { pickOrCalculate } from '../formulas/calculator.js';
import { openNarrowing } from '../formulas/narrowing.js';
import type { FieldChoice, Scope } from '../options.js';
import type { PickedField } from '../picker/offer.js';

export interface PickerOptions {
  /** By default `column`. */
  readonly purpose?: Exclude<Purpose, 'condition'>;
  accepts?(choice: FieldChoice): boolean;
  pick(picked: PickedField): void;
}

/** Has a field or a formula chosen for the results. An aggregate is first offered "only where…". */
export function openPicker(context: Context, anchor: JQuery, scope: Scope, options: PickerOptions): void {
  const { purpose = 'column', accepts, pick } = options;
  const narrow = (picked: PickedField, done: PickerOptions['pick']): void =>
    void openNarrowing(context, scope, purpose === 'measure', picked, done);
  pickOrCalculate(context, anchor, scope, {
    purpose,
    accepts,
    narrow,
    pick(picked) {
      if (!('choice' in picked)) return;
      // The plain number of records is the commonest measure, and takes one click.
      if (picked.kind === 'aggregate' && picked.key !== 'count()') narrow(picked, pick);
      else pick(picked);
    },
  });
}
