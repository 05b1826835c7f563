import { editConditions } from '../builder/builder.js';
import { newGroup } from '../builder/drafts.js';
import type { Context } from '../context.js';
import { element, errorLine, filled, focus } from '../elements.js';
import { joinKeys } from '../menus.js';
import type { Scope } from '../options.js';
import type { PickedField } from '../picker/offer.js';
import { openDialog } from '../widgets/dialog.js';

/** Lets the rows of an aggregate be narrowed, as to the invoices of one year, before it is used. */
export async function openNarrowing(
  context: Context,
  scope: Scope,
  measure: boolean,
  picked: PickedField,
  done: (picked: PickedField) => void,
): Promise<void> {
  const { t, menus } = context;
  const request = { relation: scope.relation, measure, text: picked.key };
  const { rows } = await menus.describe(scope.model, request);
  if (!rows) return done(picked);

  const where = newGroup();
  const lines = element('div', { class: 'appsearch-conditions' });
  const adding = element('div', { class: 'appsearch-adding' });
  const errors = element('div');
  const apply = async (): Promise<void> => {
    const { choice, problems } = await menus.describe(scope.model, { ...request, where });
    editor.showProblems(problems);
    filled(errors, ...problems.filter(({ node }) => !node).map(({ message }) => errorLine(message)));
    if (!choice || !dialog.element.prop('open')) return;
    dialog.close();
    done({ kind: 'aggregate', key: choice.value, choice });
  };
  const help = element('p', { class: 'appsearch-description' }, t('dialog.allRows', { rows: rows.label }));
  const dialog = openDialog(context, picked.choice.label, apply, help, lines, adding, errors);
  const editor = editConditions(
    { ...context, edited() {} },
    { model: scope.model, relation: joinKeys(scope.relation, rows.value) },
    where,
    { holder: lines, adding, addLabel: t('builder.onlyWhere'), submit: apply },
  );
  focus(dialog.applyButton);
}
