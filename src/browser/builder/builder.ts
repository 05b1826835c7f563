import type { Draft, GroupDraft } from '../../web/page/draft/draft.js';
import type { PageProblem } from '../../web/page/draft/from-draft.js';
import type { Context } from '../context.js';
import type { Editor } from '../editor.js';
import { button, errorLine, filled, focus } from '../elements.js';
import { isFinished } from './drafts.js';
import type { Drawing } from './drawing.js';
import { drawAdding, drawLines } from './group.js';
import { sharedRowsIn } from './shared-rows.js';

/** Edits conditions by clicking. `adding` is where the buttons that add to the outermost group go. */
export function openBuilder(context: Context, holder: JQuery, adding: JQuery): Editor {
  const { t, menus, state } = context;
  const root: GroupDraft = structuredClone(state.draft);
  const scope = { model: state.model, relation: '' };
  const elementOf = (id: string | undefined): JQuery => holder.find(`[data-node="${CSS.escape(id ?? '')}"]`);

  const showHints = (): void => {
    holder.find('.appsearch-hint').empty();
    for (const { row, name, impossible, separate } of sharedRowsIn(menus, scope, root)) {
      const act = (): void => {
        focus(redraw(separate()).find('select'));
        context.edited();
      };
      const [text, offer] = impossible
        ? (['builder.impossible', 'builder.allOf'] as const)
        : (['builder.sameRow', 'builder.anyRow'] as const);
      filled(
        elementOf(row.id).children('.appsearch-hint'),
        t(text, { row: name }),
        button({}, act, t(offer, { row: name })),
      );
    }
  };
  const redraw = ({ id }: Draft): JQuery => {
    // An input that loses the focus by being removed would report a change in the middle of this.
    holder.find(':focus')[0]?.blur();
    filled(holder, root.parts.length > 0 && drawLines(drawing, root));
    showHints();
    return elementOf(id);
  };
  const drawing: Drawing = { context, scope, redraw, typing: showHints };
  redraw(root);
  filled(adding, ...drawAdding(drawing, root));

  const needsValue = (name: string): boolean => Boolean(state.filters.find(({ value }) => value === name)?.family);
  return {
    parameters: () => ({ tree: root.parts.length > 0 ? JSON.stringify(root) : null }),
    isFinished: () => isFinished(root, needsValue),
    redraw: () => void redraw(root),
    showProblems(problems: readonly PageProblem[]) {
      holder.find('.appsearch-error').remove();
      holder.find('[aria-invalid]').removeAttr('aria-invalid');
      for (const { node, message, code } of problems.filter((problem) => problem.node)) {
        const controls = elementOf(node).children('.appsearch-controls');
        if (controls.length === 0) holder.append(errorLine(message));
        controls.after(errorLine(message));
        if (code !== 'unknown_field')
          controls
            .find(code === 'unknown_operator' ? '.appsearch-operator' : '.appsearch-terms :is(input, select)')
            .attr('aria-invalid', 'true');
      }
    },
  };
}
