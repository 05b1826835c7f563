import type { OperatorMenu } from '../../web/api/menu-schemas.js';
import type { RowDraft } from '../../web/page/draft/draft.js';
import { shownLabel } from '../../web/page/picker/purposes.js';
import { button, focus, icon } from '../elements.js';
import type { FieldChoice } from '../options.js';
import type { TermsDrawer } from './comparison.js';
import { termsTaken } from './drafts.js';
import type { Drawing } from './drawing.js';
import { fieldButton } from './field-button.js';
import { termInputs } from './terms.js';

const suggesting = ['eq', 'ne', 'in', 'not_in', 'all_of', 'contains', 'not_contains', 'starts_with'];

/** What a row's field is compared with: its terms, or another field, and the button that switches between the two. */
export function rowTerms(drawing: Drawing, row: RowDraft, menu: OperatorMenu | undefined): TermsDrawer {
  const { context, scope } = drawing;
  const { t, menus } = context;
  return (set, again) => {
    const { family = 'text', records } = menu ?? {};
    const compares = menu?.choices.find(({ value }) => value === row.operator)?.comparesFields && family !== 'array';
    if (menu && !compares) row.other = undefined;
    const compareWith = (other: string | undefined): JQuery => {
      row.other = other;
      const drawn = again().find('.appsearch-field, input, select').first();
      focus(drawn);
      context.edited();
      return drawn;
    };
    const switchTo = (what: 'otherField' | 'ownValue', act: () => void): JQuery => {
      const attributes = {
        class: 'appsearch-quiet appsearch-swap',
        'aria-label': t(`term.${what}`),
        title: t(`term.${what}`),
      };
      return button(attributes, act, icon('swap'), t(`term.${what}Short`));
    };

    if (row.other !== undefined) {
      const known = menus.known({ ...scope, field: row.other });
      const other = fieldButton(drawing, t('term.otherField'), known ? shownLabel(known) : row.other, {
        purpose: 'operand',
        formula: row.other,
        accepts: (choice: FieldChoice) => choice.family === family || [choice.family, family].includes('jsonKey'),
        async pick({ key }) {
          await menus.operators({ ...scope, field: key }).catch(() => undefined);
          compareWith(key);
        },
      });
      return [other, switchTo('ownValue', () => compareWith(undefined))];
    }
    const about = { ...scope, field: row.field };
    const isSuggested =
      menu && suggesting.includes(row.operator) && (records || ['text', 'jsonKey', 'array'].includes(family));
    const subject = {
      ...menu,
      family,
      takes: termsTaken(row.operator),
      names: menus.termNames(about),
      suggestions: isSuggested ? about : undefined,
    };
    const inputs = termInputs(drawing, subject, row.terms, set);
    return compares ? [...inputs, switchTo('otherField', () => compareWith('').trigger('click'))] : inputs;
  };
}
