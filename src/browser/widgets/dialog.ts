import type { Context } from '../context.js';
import { button, type Child, element, uniqueId } from '../elements.js';

export interface Dialog {
  readonly element: JQuery<HTMLDialogElement>;
  readonly applyButton: JQuery;
  /** The browser gives the focus back to where it was. */
  close(): void;
}

/** Opens a modal dialog with Apply and Cancel. Enter in one of its boxes applies, and Escape cancels. */
export function openDialog({ t, form }: Context, title: string, apply: () => void, ...content: Child[]): Dialog {
  const id = uniqueId();
  const dialog = element<HTMLDialogElement>('dialog', { class: 'appsearch appsearch-dialog', 'aria-labelledby': id });
  const close = (): void => {
    dialog[0]?.close();
    dialog.remove();
  };
  const applyButton = button({ class: 'appsearch-primary' }, apply, t('dialog.apply'));
  const cancelButton = button({ class: 'appsearch-quiet' }, close, t('dialog.cancel'));
  const foot = element('div', { class: 'appsearch-dialog-foot' }, cancelButton, applyButton);
  dialog.append(element('div', {}, element('h2', { id }, title), ...content, foot));
  dialog.on('close', close).on('keydown', (event) => {
    const isFree = !event.isDefaultPrevented() && !event.originalEvent?.isComposing;
    if (event.key === 'Enter' && isFree && event.target.matches('input')) {
      event.preventDefault();
      apply();
    }
  });
  // It scrolls with the page, so that its menus are never cut off.
  dialog[0]?.style.setProperty('--appsearch-scrolled', `${window.scrollY}px`);
  dialog.insertAfter(form)[0]?.showModal();
  return { element: dialog, applyButton, close };
}
