import $ from 'jquery';
import { withChanges } from '../address.js';
import type { Context } from '../context.js';
import { element } from '../elements.js';

/** Follows the page's own links without a reload. A click that asks for a new tab is left to the browser. */
export function followLinks(context: Context, roots: JQuery<Element>): void {
  roots.on('click', 'a[data-changes], a[data-opens]', (event) => {
    const link: HTMLAnchorElement = event.currentTarget;
    const changes = JSON.parse(link.dataset.changes ?? '{}');
    const hasAddress = link.getAttribute('href') !== '#';
    if (changes.format) $(link).closest('details').prop('open', false);
    if (hasAddress && (changes.format || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey)) return;
    event.preventDefault();
    if (changes.format) download(context, withChanges(context.state.address, changes, context.config));
    else if (link.dataset.changes) context.change(changes);
    else context.open(link.search);
  });
}

/** Only a form can post a search and have the browser save the answer as it arrives. */
function download({ server }: Context, query: URLSearchParams): void {
  const field = element('input', { type: 'hidden', name: 'search', value: query.toString() });
  const form = element<HTMLFormElement>('form', { method: 'post', action: server.urlOf('').href, hidden: '' }, field);
  form.appendTo(document.body)[0]?.submit();
  form.remove();
}
