import type { Draft, GroupDraft, RelationDraft, RowDraft } from '../../web/page/draft/draft.js';
import { button, element, focus, removeButton, select, uniqueId } from '../elements.js';
import { pickOrCalculate } from '../formulas/calculator.js';
import { joinKeys } from '../menus.js';
import type { Picked } from '../picker/offer.js';
import { comparison } from './comparison.js';
import { newGroup, newRelation, newRow, termsTaken } from './drafts.js';
import type { Drawing } from './drawing.js';
import { drawFilter } from './filter-row.js';
import { drawRow } from './row.js';
import { termInputs } from './terms.js';

/** The parts of a group, each behind the word that joins it to those before. `opening` stands before the first. */
export function drawLines(drawing: Drawing, group: GroupDraft, opening = drawing.context.t('builder.where')): JQuery {
  const { t, edited } = drawing.context;
  const joins = (['and', 'or'] as const).map((value) => ({ value, label: t(`builder.${value}`) }));
  const lines = group.parts.map((part, index) => {
    const menu = select({ 'aria-label': t('builder.join') }, joins, group.join, (join) => {
      group.join = join as GroupDraft['join'];
      focus(drawing.redraw(part).prev().children('select'));
      edited();
    });
    const join = index === 0 ? opening : index === 1 ? menu : t(`builder.${group.join}`);
    return element(
      'div',
      { class: 'appsearch-line' },
      element('span', { class: 'appsearch-join' }, join),
      drawPart(drawing, group, part),
    );
  });
  return element('div', { class: 'appsearch-parts' }, ...lines);
}

export function drawAdding(
  drawing: Drawing,
  group: GroupDraft,
  label = drawing.context.t('builder.addCondition'),
): JQuery[] {
  const { context, scope } = drawing;
  const addCondition = (anchor: JQuery): void =>
    pickOrCalculate(context, anchor, scope, {
      purpose: 'condition',
      pick: (picked) => put(drawing, group, group.parts.length, picked),
    });
  const addGroup = (): void => {
    const inner = newGroup(group.join === 'and' ? 'or' : 'and');
    group.parts.push(inner);
    addButtonOf(drawing.redraw(inner)).trigger('click');
  };
  return [
    button({ class: 'appsearch-add', 'aria-haspopup': 'listbox', 'data-adds': group.id }, addCondition, label),
    button({ class: 'appsearch-add' }, addGroup, context.t('builder.addGroup')),
  ];
}

function addButtonOf(frame: JQuery): JQuery {
  return frame.closest('.appsearch-group').children('.appsearch-adding').children().first();
}

/** Puts what was picked at `index`, and goes on to what must be filled in next. */
function put(drawing: Drawing, group: GroupDraft, index: number, { kind, key }: Picked): void {
  const part: Draft =
    kind === 'field' || kind === 'aggregate'
      ? newRow(key)
      : kind === 'filter'
        ? { kind, id: uniqueId(), name: key, terms: [] }
        : newRelation(key, kind);
  group.parts[index] = part;
  const drawn = drawing.redraw(part);
  if (kind === 'any') addButtonOf(drawn).trigger('click');
  else focus(drawn.find(kind === 'count' ? 'input' : 'input, select, button'));
  drawing.context.edited();
}

function drawPart(drawing: Drawing, group: GroupDraft, part: Draft): JQuery {
  const remove = (): void => {
    group.parts.splice(group.parts.indexOf(part), 1);
    const root = drawing.elementOf(part.id).closest('.appsearch');
    drawing.redraw(group);
    focus(root.find(`[data-adds="${CSS.escape(group.id)}"]`));
    drawing.context.edited();
  };
  if (part.kind === 'group') return drawGroup(drawing, part, remove);
  if (part.kind === 'relation') return drawRelation(drawing, part, remove);
  if (part.kind === 'filter') return drawFilter(drawing, part, remove);
  return drawRow(drawing, part, {
    remove,
    replace: (picked) => put(drawing, group, group.parts.indexOf(part), picked),
    drawWhere: (relation) => drawWhere(drawing, part, relation),
  });
}

/** "Only where…" under an aggregate: the conditions on the rows that it takes in. */
function drawWhere(drawing: Drawing, row: RowDraft, relation: string): JQuery {
  const { t } = drawing.context;
  const inside = { ...drawing, scope: { ...drawing.scope, relation: joinKeys(drawing.scope.relation, relation) } };
  row.where ??= newGroup();
  const isEmpty = row.where.parts.length === 0;
  const adding = isEmpty
    ? drawAdding(inside, row.where, t('builder.onlyWhere')).slice(0, 1)
    : drawAdding(inside, row.where);
  return element(
    'div',
    {
      class: isEmpty ? 'appsearch-only' : 'appsearch-only appsearch-group',
      role: 'group',
      'aria-label': t('builder.onlyWhere'),
    },
    !isEmpty && drawLines(inside, row.where, t('builder.only')),
    element('div', { class: 'appsearch-adding' }, ...adding),
  );
}

const groupKinds = {
  all: { join: 'and', not: false },
  any: { join: 'or', not: false },
  none: { join: 'or', not: true },
  notAll: { join: 'and', not: true },
} as const;
type GroupKind = keyof typeof groupKinds;

function drawGroup(drawing: Drawing, group: GroupDraft, remove: () => void): JQuery {
  const { t, edited } = drawing.context;
  const kinds = (Object.keys(groupKinds) as GroupKind[]).map((value) => ({ value, label: t(`group.${value}`) }));
  const chosen = kinds.find(
    ({ value }) => groupKinds[value].join === group.join && groupKinds[value].not === group.not,
  );
  const menu = select(
    { class: 'appsearch-match', 'aria-label': t('builder.match') },
    kinds,
    chosen?.value ?? '',
    (kind) => {
      Object.assign(group, groupKinds[kind as GroupKind]);
      focus(drawing.redraw(group).find('select'));
      edited();
    },
  );
  const controls = [menu, removeButton(t('builder.removeGroup'), remove)];
  return frame(group, t('builder.group'), controls, drawLines(drawing, group), drawAdding(drawing, group));
}

function drawRelation(drawing: Drawing, draft: RelationDraft, remove: () => void): JQuery {
  const { context } = drawing;
  const { t } = context;
  const scope = { ...drawing.scope, relation: joinKeys(drawing.scope.relation, draft.relation) };
  const { singular = draft.relation, plural = draft.relation } = context.menus.names(scope) ?? {};
  const matches = (['any', 'none', 'all', 'count'] as const).map((value) => ({ value, label: t(`builder.${value}`) }));
  const menu = select({ class: 'appsearch-match', 'aria-label': t('builder.match') }, matches, draft.match, (match) => {
    draft.match = match as RelationDraft['match'];
    focus(drawing.redraw(draft).find('select'));
    context.edited();
  });
  const count = (): JQuery[] =>
    comparison(drawing, draft, context.config.countOperators, (set) =>
      termInputs(
        drawing,
        {
          takes: termsTaken(draft.operator),
          family: 'number',
          names: context.menus.termNames({ ...scope, field: '' }),
        },
        draft.terms,
        set,
      ),
    );
  const name = element('b', {}, draft.match === 'any' || draft.match === 'none' ? singular : plural);
  const controls = [menu, name, ...(draft.match === 'count' ? count() : []), removeButton(t('builder.remove'), remove)];
  const inside = { ...drawing, scope };
  const addLabel = draft.match === 'count' ? t('builder.onlyWhere') : t('builder.narrowRelation', { rows: plural });
  const adding = drawAdding(inside, draft.where, addLabel);
  return frame(draft, plural, controls, drawLines(inside, draft.where), adding);
}

function frame({ id }: Draft, label: string, controls: JQuery[], lines: JQuery, adding: JQuery[]): JQuery {
  return element(
    'div',
    { class: 'appsearch-group', role: 'group', 'aria-label': label, 'data-node': id },
    element('div', { class: 'appsearch-controls' }, ...controls),
    lines,
    element('div', { class: 'appsearch-adding' }, ...adding),
  );
}
