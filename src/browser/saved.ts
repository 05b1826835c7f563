import { type Context, marked } from './context.js';
import { button, element, errorLine, filled, focus, iconButton } from './elements.js';
import { Refusal } from './server.js';
import { onOpening } from './widgets/dropdowns.js';

interface Naming {
  readonly name: string;
  readonly shared: boolean;
}

interface Saved extends Naming {
  readonly id: string;
  readonly mine: boolean;
  readonly url: string;
}

interface SavedList {
  readonly canSave: boolean;
  readonly searches: readonly Saved[];
  /** The cursor of the rest of a long list. */
  readonly next?: string;
}

/** The menu of saved searches: open, save, rename, share and delete. */
export function offerSaved(context: Context): void {
  const { t, server } = context;
  const menu = marked(context.form, 'saved');
  const popover = menu.children('.appsearch-popover');

  /** Makes a change, if there is one, and shows the list as it is afterwards. */
  const show = async (change?: Promise<unknown>, done = ''): Promise<void> => {
    try {
      await change;
      const { canSave, searches, next } = await server.get<SavedList>('api/saved', {});
      const { query, title } = context.state;
      const save = (naming: Naming): Promise<void> =>
        show(server.send('POST', 'api/saved', { ...naming, query }), t('saved.done', { name: naming.name }));
      const start = (): void => edit(foot, { name: title.slice(0, 80), shared: false }, save);
      const foot = element(
        'div',
        { class: 'appsearch-popover-foot' },
        button({ class: 'appsearch-add' }, start, t('saved.saveCurrent')),
      );
      const note = done || (searches.length === 0 ? t('saved.none') : '');
      filled(
        popover,
        element('p', { class: 'appsearch-note', role: 'status' }, note),
        element('ul', { class: 'appsearch-options' }, ...searches.map(entryOf), moreFrom(next)),
        canSave ? query && foot : element('p', { class: 'appsearch-note' }, t('saved.anonymous')),
      );
      if (change) focus(menu.children('summary'));
    } catch (error) {
      showError(error);
    }
  };

  const showError = (error: unknown): void => {
    popover.children('.appsearch-error').remove();
    popover.append(errorLine(error instanceof Refusal ? error.message : t('status.failed')).addClass('appsearch-item'));
  };

  /** The entry at the end of a list that goes on, which fetches the rest into its own place. */
  const moreFrom = (cursor: string | undefined): JQuery | undefined => {
    if (!cursor) return undefined;
    const fetchMore = async (): Promise<void> => {
      const { searches, next } = await server.get<SavedList>('api/saved', { cursor });
      const entries = searches.map(entryOf);
      entry.after(...entries, moreFrom(next) ?? []);
      entries[0]?.children('a')[0]?.focus();
      entry.remove();
    };
    const more = button({ class: 'appsearch-quiet' }, () => fetchMore().catch(showError), t('saved.more'));
    const entry = element('li', {}, more);
    return entry;
  };

  const entryOf = (saved: Saved): JQuery => {
    const path = `api/saved/${encodeURIComponent(saved.id)}`;
    const tag = saved.shared && element('small', {}, t('saved.sharedTag'));
    const link = element('a', { class: 'appsearch-item', href: saved.url, 'data-opens': '' }, saved.name, tag);
    const entry = element(
      'li',
      {},
      link.on('click', () => void menu.prop('open', false)),
    );
    const rename = (): void =>
      edit(
        entry,
        saved,
        (naming) => show(server.send('PATCH', path, naming)),
        () => show(server.send('DELETE', path)),
      );
    return saved.mine ? entry.append(iconButton('pencil', t('saved.edit', { name: saved.name }), rename)) : entry;
  };

  const edit = (
    holder: JQuery,
    { name, shared }: Naming,
    save: (naming: Naming) => void,
    remove?: () => void,
  ): void => {
    const box = element<HTMLInputElement>('input', { 'aria-label': t('saved.name'), placeholder: t('saved.name') }).val(
      name,
    );
    const sharing = element('input', { type: 'checkbox' }).prop('checked', shared);
    const submit = (): void => save({ name: String(box.val()).trim(), shared: sharing.prop('checked') });
    const confirm = (asked: JQuery): void => {
      const sure = button({ class: 'appsearch-quiet appsearch-error' }, () => remove?.(), t('saved.confirm'));
      focus(sure.insertAfter(asked));
      asked.remove();
    };
    const fields = element(
      'div',
      { class: 'appsearch-naming' },
      box,
      element('label', {}, sharing, t('saved.shared')),
      remove && button({ class: 'appsearch-quiet' }, confirm, t('saved.delete')),
      button({ class: 'appsearch-primary' }, submit, t('saved.save')),
    );
    // These boxes stand inside the search form, which Enter would send.
    fields.on('keydown', 'input', (event) => {
      if (event.key !== 'Enter') return;
      event.preventDefault();
      submit();
    });
    filled(holder, fields);
    box[0]?.focus();
    box[0]?.select();
  };

  onOpening(menu, () => show());
}
