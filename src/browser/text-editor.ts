import { quote } from '../query/syntax/spelling.js';
import type { PageProblem } from '../web/page/draft/from-draft.js';
import type { Context } from './context.js';
import type { Editor } from './editor.js';
import { element, filled, problemLine, uniqueId } from './elements.js';

/** Edits conditions in the text syntax. Enter searches, and Shift+Enter starts a line. */
export function openTextEditor({ form, state, t }: Context, holder: JQuery): Editor {
  const helpId = uniqueId();
  const attributes = {
    'aria-label': t('text.label'),
    'aria-describedby': helpId,
    spellcheck: 'false',
    autocapitalize: 'none',
    rows: 2,
  };
  const box = element<HTMLTextAreaElement>('textarea', attributes).val(state.text);
  const help = element('p', { id: helpId, class: 'appsearch-description' }, t('text.help'));
  filled(holder, element('div', { class: 'appsearch-text' }, box, help));
  box.on('keydown', (event) => {
    if (event.key !== 'Enter' || event.shiftKey || event.originalEvent?.isComposing) return;
    event.preventDefault();
    form[0]?.requestSubmit();
  });

  let sent = state.text;
  const lineOf = (problem: PageProblem): JQuery => {
    const { position } = problem;
    const correct = (value: string): void => {
      box.val(sent.slice(0, position?.start) + quote(value, '"') + sent.slice(position?.end)).trigger('focus');
      form[0]?.requestSubmit();
    };
    return problemLine(problem, sent, position && correct);
  };
  return {
    parameters() {
      sent = String(box.val());
      return { where: sent };
    },
    isFinished: () => true,
    showProblems(all) {
      const problems = all.filter(({ node, position }) => node || position);
      holder.find('.appsearch-error').remove();
      box.attr('aria-invalid', problems.length > 0 ? 'true' : null);
      help.before(problems.map(lineOf));
      const place = problems[0]?.position;
      if (place && box.val() === sent) box[0]?.setSelectionRange(place.start, place.end);
    },
  };
}
