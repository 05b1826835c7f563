import type { Draft, GroupDraft } from '../../web/page/draft/draft.js';
import type { PageProblem } from '../../web/page/draft/from-draft.js';
import type { Context } from '../context.js';
import type { Editor } from '../editor.js';
import { filled, problemLine } from '../elements.js';
import type { Scope } from '../options.js';
import { isFinished, partsIn, termsTaken } from './drafts.js';
import type { Drawing } from './drawing.js';
import { drawAdding, drawLines } from './group.js';
import { showHints, showUnmatched } from './hints.js';

/** Where a builder stands. */
export interface BuilderFrame {
  readonly holder: JQuery;
  /** For the buttons that add to the outermost group. */
  readonly adding: JQuery;
  readonly addLabel?: string;
  /** Sends the conditions, as after a correction has been chosen. */
  submit(): void;
}

/** Edits the conditions of the search by clicking. */
export function openBuilder(context: Context, holder: JQuery, adding: JQuery): Editor {
  const { state, form } = context;
  const frame = { holder, adding, submit: () => form[0]?.requestSubmit() };
  return editConditions(context, { model: state.model, relation: '' }, structuredClone(state.draft), frame);
}

/** Draws `root`, and changes it in place. */
export function editConditions(context: Context, scope: Scope, root: GroupDraft, frame: BuilderFrame): Editor {
  const { holder, adding } = frame;
  /** The conditions as they were last sent. An answer's hints are about those. */
  let sent = '';
  const elementOf = (id: string | undefined): JQuery => holder.find(`[data-node="${CSS.escape(id ?? '')}"]`);
  const hint = (): void => showHints(drawing, root, context.state.foundNothing && JSON.stringify(root) === sent);
  const redraw = ({ id }: Draft): JQuery => {
    // An input that loses the focus by being removed would report a change in the middle of this.
    holder.find(':focus')[0]?.blur();
    filled(holder, root.parts.length > 0 && drawLines(drawing, root));
    hint();
    return elementOf(id);
  };
  const drawing: Drawing = { context, scope, elementOf, redraw, typing: hint };
  redraw(root);
  // Drawing gives each aggregate its empty group for "only where".
  sent = JSON.stringify(root);
  hint();
  filled(adding, ...drawAdding(drawing, root, frame.addLabel));

  const correct = ({ node, term }: PageProblem, value: string): void => {
    const part = [...partsIn(root)].find(({ id }) => id === node);
    if (!part || part.kind === 'group') return;
    const isMeant = (typed: string): boolean => part.terms.length === 1 || typed.trim() === term?.trim();
    part.terms = part.terms.map((typed) => (isMeant(typed) ? value : typed));
    redraw(part).find('.appsearch-operator').first().trigger('focus');
    frame.submit();
  };
  const needsValue = (name: string): boolean =>
    Boolean(context.state.filters.find(({ value }) => value === name)?.family);
  return {
    parameters() {
      sent = JSON.stringify(root);
      return { tree: root.parts.length > 0 ? sent : null };
    },
    isFinished: () => isFinished(root, needsValue),
    redraw: () => void redraw(root),
    hasLists: () => [...partsIn(root)].some((part) => part.kind === 'row' && termsTaken(part.operator) === 'list'),
    showUnmatched: ({ lists }) => showUnmatched(drawing, lists),
    showProblems(problems) {
      holder.find('.appsearch-error, .appsearch-unmatched').remove();
      holder.find('[aria-invalid]').removeAttr('aria-invalid');
      holder.find('.appsearch-terms > *').each((_index, box) => void box.dispatchEvent(new Event('term-labels')));
      hint();
      for (const problem of problems.filter(({ node }) => node).reverse()) {
        const controls = elementOf(problem.node).children('.appsearch-controls');
        const line = problemLine(problem, undefined, (value) => correct(problem, value));
        if (controls.length === 0) holder.append(line);
        else controls.after(line);
        const marked =
          problem.code === 'unknown_operator' ? '.appsearch-operator' : '.appsearch-terms :is(input, select)';
        if (problem.code !== 'unknown_field') controls.find(marked).attr('aria-invalid', 'true');
      }
    },
  };
}
