/** A long text shows its first two lines. The rest is in its tooltip, and unfolds on a click. */
export function unfoldTexts(panel: JQuery): void {
  panel.on('mouseenter', '.appsearch-folded', ({ currentTarget: text }) => {
    if (text.scrollHeight > text.clientHeight) text.title = text.textContent;
  });
  panel.on('click', '.appsearch-folded', ({ currentTarget: text }) => {
    text.className = '';
    text.title = '';
  });
}
