import type { OperatorMenu } from '../../web/api/menu-schemas.js';
import type { RowDraft } from '../../web/page/draft/draft.js';
import { announce } from '../context.js';
import { button, element, errorLine, filled, focus, iconButton, removeButton } from '../elements.js';
import type { FieldChoice } from '../options.js';
import { Refusal } from '../server.js';
import { openPicker } from '../widgets/picker.js';
import type { Picked } from '../widgets/picker-entries.js';
import { comparison } from './comparison.js';
import { termsTaken } from './drafts.js';
import type { Drawing } from './drawing.js';
import { fitting, termInputs } from './terms.js';

export interface RowActions {
  remove(): void;
  /** Puts another kind of condition in the row's place. */
  replace(picked: Picked): void;
}

const suggesting = ['eq', 'ne', 'in', 'not_in', 'all_of', 'contains', 'not_contains', 'starts_with'];

/** Field, operator and term. A row without an operator is new, and asks for its field's operators. */
export function drawRow(drawing: Drawing, row: RowDraft, actions: RowActions): JQuery {
  const { context, scope } = drawing;
  const { t, menus, options } = context;
  const holder = element('div', { class: 'appsearch-row', 'data-node': row.id });
  let family: string | undefined;

  const draw = (menu: OperatorMenu | undefined, label = menu?.label ?? row.field): void => {
    const about = { ...scope, field: row.field };
    const hadFocus = holder.is(':focus-within');
    const field = fieldButton(drawing, t('builder.field'), label, { conditions: true }, (picked) => {
      if (picked.kind !== 'field') return actions.replace(picked);
      row.field = picked.key;
      draw(undefined, picked.choice.label);
      load(true);
    });
    const choices = menu && (options.updateOperatorList?.([...menu.choices], about) ?? menu.choices);
    const rest =
      menu || label === row.field
        ? comparison(drawing, row, choices ?? [], (set, again) => inputs(drawing, row, menu, set, again))
        : [];
    const description = element('p', { class: 'appsearch-description' }, menu?.description);
    options.setFieldDescription?.(description[0] as HTMLElement, { ...about, description: menu?.description });
    const controls = element(
      'div',
      { class: 'appsearch-controls' },
      field,
      ...rest,
      removeButton(t('builder.remove'), actions.remove),
    );
    filled(holder, controls, description, element('p', { class: 'appsearch-hint' }));
    family = menu?.family ?? family;
    if (hadFocus) focus(field);
  };

  const load = async (isChosen: boolean): Promise<void> => {
    const about = { ...scope, field: row.field };
    const menu = await menus.operators(about).catch((error: Error) => error);
    // The user may have chosen another field while this one's operators were on their way.
    if (row.field !== about.field) return;
    if (menu instanceof Error) {
      if (isChosen) holder.append(errorLine(menu instanceof Refusal ? menu.message : t('status.failed')));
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
  const usual =
    ['text', 'array'].includes(menu.family) && has('contains') ? 'contains' : (menu.choices[0]?.value ?? '');
  // Numbers take "contains" too, but whoever comes from a text field with that operator seldom means it.
  const keeps = has(row.operator) && !(row.operator === 'contains' && usual !== 'contains' && before === 'text');
  row.operator = keeps ? row.operator : usual;
  const takes = termsTaken(row.operator);
  row.terms = fitting(row.terms, before, menu).slice(0, takes === 'list' ? undefined : takes);
  if (menu.family !== before) row.other = undefined;
}

function inputs(
  drawing: Drawing,
  row: RowDraft,
  menu: OperatorMenu | undefined,
  set: (terms: string[]) => void,
  again: () => JQuery,
): JQuery[] {
  const { context, scope } = drawing;
  const { t } = context;
  const { family = 'text', values, presets, records } = menu ?? {};
  const compares = menu?.choices.find(({ value }) => value === row.operator)?.comparesFields && family !== 'array';
  if (menu && !compares) row.other = undefined;
  const compareWith = (other: string | undefined): JQuery => {
    row.other = other;
    const drawn = again().find('.appsearch-field, input, select').first();
    focus(drawn);
    context.edited();
    return drawn;
  };

  if (row.other !== undefined) {
    const label = context.menus.known({ ...scope, field: row.other })?.label ?? row.other;
    const accepts = (choice: FieldChoice): boolean =>
      !choice.many && [choice.family, family].some((kind) => kind === 'jsonKey' || choice.family === family);
    const other = fieldButton(drawing, t('term.otherField'), label, { accepts }, async ({ key }) => {
      await context.menus.operators({ ...scope, field: key }).catch(() => undefined);
      compareWith(key);
    });
    return [other, iconButton('swap', t('term.ownValue'), () => compareWith(undefined))];
  }
  const isSuggested =
    menu && suggesting.includes(row.operator) && (records || ['text', 'jsonKey', 'array'].includes(family));
  const subject = {
    takes: termsTaken(row.operator),
    family,
    values,
    presets,
    records,
    suggestions: isSuggested ? { ...scope, field: row.field } : undefined,
  };
  const swap = iconButton('swap', t('term.otherField'), () => compareWith('').trigger('click'));
  return [...termInputs(drawing, subject, row.terms, set), ...(compares ? [swap] : [])];
}

function fieldButton(
  { context, scope }: Drawing,
  role: string,
  label: string,
  offer: { conditions?: boolean; accepts?(choice: FieldChoice): boolean },
  pick: (picked: Picked) => void,
): JQuery {
  const text = label || context.t('builder.chooseField');
  const attributes = {
    class: 'appsearch-field',
    'aria-haspopup': 'listbox',
    'aria-label': `${role}: ${text}`,
    title: text,
  };
  return button(attributes, (anchor) => openPicker(context, anchor, scope, { ...offer, pick }), text);
}
