import $ from 'jquery';

/** A click anywhere in a row opens it, except on a folded text, which unfolds. Its tooltip has the whole text too. */
export function followRowClicks(panel: JQuery): void {
  const isFolded = (text: Element): boolean => text.scrollHeight > text.clientHeight;
  panel.on('mouseenter', '.appsearch-folded', ({ currentTarget: text }) => {
    if (isFolded(text)) text.title = text.textContent;
  });
  panel.on('click', '.appsearch-table tbody tr', ({ target, currentTarget, ctrlKey, metaKey }) => {
    if ($(target).closest('a').length > 0 || getSelection()?.isCollapsed === false) return;
    const [text] = $(target).closest('.appsearch-folded');
    if (text && isFolded(text)) return void $(text).removeAttr('class title');
    const [link] = $(currentTarget).find<HTMLAnchorElement>('td:first-child a:not(.appsearch-parent)');
    if (link && (ctrlKey || metaKey)) return void window.open(link.href);
    link?.focus({ preventScroll: true });
    link?.click();
  });
}

/**
 * Gives the function that keeps the headings of new tables in sight. They stick to the window only if the table does
 * not scroll by itself, so one that is too wide for the page gets a height, and they stick to that.
 */
export function headingKeeper(panel: JQuery): () => void {
  const fit = (): void => {
    for (const frame of panel.find('.appsearch-table')) {
      const isWide = (frame.firstElementChild?.clientWidth ?? 0) > frame.clientWidth + 1;
      frame.dataset.fit = isWide ? 'wide' : 'narrow';
    }
  };
  // Resizing an observed element from its observer is an error.
  const observer = new ResizeObserver(() => requestAnimationFrame(fit));
  return () => {
    observer.disconnect();
    for (const part of panel.find('.appsearch-table, .appsearch-table > table')) observer.observe(part);
    fit();
  };
}
