import type { OperatorMenu } from '../../web/api/menu-schemas.js';
import type { RowDraft } from '../../web/page/draft/draft.js';
import { shownLabel } from '../../web/page/picker/purposes.js';
import { announce } from '../context.js';
import { element, errorLine, filled, focus, removeButton } from '../elements.js';
import type { Picked, PickedField } from '../picker/offer.js';
import { comparison } from './comparison.js';
import { termsTaken } from './drafts.js';
import type { Drawing } from './drawing.js';
import { fieldButton } from './field-button.js';
import { rowTerms } from './row-terms.js';
import { fitting } from './terms.js';

export interface RowActions {
  remove(): void;
  /** Puts another kind of condition in the row's place. */
  replace(picked: Picked): void;
  /** Draws the conditions on the rows of an aggregate over `relation`. */
  drawWhere(relation: string): JQuery;
}

/** Field, operator and term. A row without an operator is new, and asks for its field's operators. */
export function drawRow(drawing: Drawing, row: RowDraft, actions: RowActions): JQuery {
  const { context, scope } = drawing;
  const { t, menus, options } = context;
  const holder = element('div', { class: 'appsearch-row', 'data-node': row.id });
  let family: string | undefined;

  const pick = (picked: Picked): void => {
    if ('choice' in picked) changeField(picked);
    else actions.replace(picked);
  };
  const changeField = (picked: PickedField): void => {
    // A key means another record, or none, under another field.
    const hadKeys = menus.known({ ...scope, field: row.field })?.records && row.field !== picked.key;
    Object.assign(row, { field: picked.key, where: undefined, terms: hadKeys ? [] : row.terms });
    draw(undefined, shownLabel(picked.choice));
    load(true);
  };

  const draw = (menu: OperatorMenu | undefined, label = menu ? shownLabel(menu) : row.field): void => {
    const about = { ...scope, field: row.field };
    const hadFocus = holder.is(':focus-within');
    const field = fieldButton(drawing, t('builder.field'), label, { purpose: 'condition', formula: row.field, pick });
    const choices = menu && (options.updateOperatorList?.([...menu.choices], about) ?? menu.choices);
    const rest =
      menu || label === row.field ? comparison(drawing, row, choices ?? [], rowTerms(drawing, row, menu)) : [];
    const description = element('p', { class: 'appsearch-description' }, menu?.description);
    options.setFieldDescription?.(description[0] as HTMLElement, { ...about, description: menu?.description });
    const controls = element(
      'div',
      { class: 'appsearch-controls' },
      field,
      ...rest,
      removeButton(t('builder.remove'), actions.remove),
    );
    filled(
      holder,
      controls,
      description,
      element('p', { class: 'appsearch-hint' }),
      menu?.rows && actions.drawWhere(menu.rows.value),
    );
    family = menu?.family ?? family;
    if (hadFocus) focus(field);
  };

  const load = async (isChosen: boolean): Promise<void> => {
    const about = { ...scope, field: row.field };
    const menu = await menus.operators(about).catch((error: Error) => error);
    // The user may have chosen another field while this one's operators were on their way.
    if (row.field !== about.field) return;
    if (menu instanceof Error) {
      if (isChosen) holder.append(errorLine(context.server.failureText(menu)));
      return;
    }
    if (isChosen)
      refit(row, family, { ...menu, choices: options.updateOperatorList?.([...menu.choices], about) ?? menu.choices });
    draw(menu);
    if (!isChosen) return;
    if (holder.is(':focus-within'))
      focus(holder.find('.appsearch-terms :is(input, select)').add(holder.find('.appsearch-terms:empty').prev()));
    announce(holder[0], 'field-updated', about);
    drawing.typing();
    context.edited();
  };

  const known = menus.known({ ...scope, field: row.field });
  const isNew = row.operator === '' && row.terms.length === 0;
  draw(isNew ? undefined : known, isNew ? t('picker.loading') : undefined);
  if (row.field && (isNew || (!known && options.getOperators))) load(isNew);
  return holder;
}

/** Keeps the operator and the terms where they suit the new field. */
function refit(row: RowDraft, before: string | undefined, menu: OperatorMenu): void {
  const has = (name: string): boolean => menu.choices.some(({ value }) => value === name);
  // Nobody asks for a total of exactly so much.
  const likely =
    menu.rows && menu.family === 'number'
      ? 'gt'
      : ['text', 'array'].includes(menu.family) && !menu.records
        ? 'contains'
        : '';
  const usual = has(likely) ? likely : (menu.choices[0]?.value ?? '');
  // Numbers take "contains" too, but whoever comes from a text field with that operator seldom means it.
  const keeps = has(row.operator) && !(row.operator === 'contains' && usual !== 'contains' && before === 'text');
  row.operator = keeps ? row.operator : usual;
  const takes = termsTaken(row.operator);
  row.terms = fitting(row.terms, before, menu).slice(0, takes === 'list' ? undefined : takes);
  if (menu.family !== before) row.other = undefined;
}
