import type { Context } from './context.js';
import type { Editor } from './editor.js';
import { element, errorLine, filled, uniqueId } from './elements.js';

const surroundings = 30;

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
      help.before(problems.map(({ message, position }) => errorLine(message, position && excerpt(sent, position))));
      const place = problems[0]?.position;
      if (place && box.val() === sent) box[0]?.setSelectionRange(place.start, place.end);
    },
  };
}

function excerpt(text: string, { start, end }: { start: number; end: number }): JQuery {
  const before = (start > surroundings ? '…' : '') + text.slice(Math.max(0, start - surroundings), start);
  const after = text.slice(end, end + surroundings) + (text.length > end + surroundings ? '…' : '');
  return element('code', {}, before, element('mark', {}, text.slice(start, end) || ' '), after);
}
