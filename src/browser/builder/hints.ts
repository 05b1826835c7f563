// The remarks under a row, each with the change that it suggests.

import type { Draft, GroupDraft } from '../../web/page/draft/draft.js';
import type { UnmatchedPart } from '../../web/page/form-parts.js';
import { button, element, focus } from '../elements.js';
import { alternativesIn } from './alternatives.js';
import type { Drawing } from './drawing.js';
import { sharedRowsIn } from './shared-rows.js';

const mostListed = 50;

/** `foundNothing` says that these very conditions were searched, and matched no record. */
export function showHints(drawing: Drawing, root: GroupDraft, foundNothing: boolean): void {
  const { context, scope, elementOf, redraw } = drawing;
  const { t, menus } = context;
  const hintOf = ({ id }: Draft): JQuery => elementOf(id).children('.appsearch-hint');
  const offer = (label: string, change: () => Draft): JQuery =>
    button(
      {},
      () => {
        const changed = redraw(change());
        focus(changed.length > 0 ? changed.find('select') : drawing.elementOf(root.parts[0]?.id).find('select'));
        context.edited();
      },
      label,
    );

  for (const part of root.parts) elementOf(part.id).find('.appsearch-hint').empty();
  for (const { row, name, impossible, separate } of sharedRowsIn(menus, scope, root)) {
    const [text, change] = impossible
      ? (['builder.impossible', 'builder.allOf'] as const)
      : (['builder.sameRow', 'builder.anyRow'] as const);
    hintOf(row)
      .text(t(text, { row: name }))
      .append(offer(t(change, { row: name }), separate));
  }
  for (const { row, join } of foundNothing ? alternativesIn(root) : []) {
    const hint = hintOf(row);
    if (hint.is(':empty')) hint.text(t('builder.notBoth'));
    hint.append(offer(t('builder.useOr'), join));
  }
}

/** Says under each list which of its values match nothing. */
export function showUnmatched({ context: { t }, elementOf }: Drawing, lists: UnmatchedPart['lists']): void {
  for (const { node, values } of lists) {
    const listed = values.slice(0, mostListed).join(', ') + (values.length > mostListed ? ', …' : '');
    const copy = (): unknown => navigator.clipboard.writeText(values.join('\n')).catch(() => {});
    const line = element(
      'p',
      { class: 'appsearch-unmatched', role: 'status' },
      t('builder.unmatched', { count: values.length.toLocaleString(), values: listed }),
      values.length > 1 && navigator.clipboard && button({}, copy, t('builder.copyUnmatched')),
    );
    elementOf(node).children('.appsearch-unmatched').remove();
    elementOf(node).children('.appsearch-controls:has(.appsearch-list)').after(line);
  }
}
