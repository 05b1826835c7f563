import type { Context } from '../context.js';
import { element, filled } from '../elements.js';
import { onOpening } from '../widgets/dropdowns.js';

/** Copies the address. It is also shown, since a page that is not served over HTTPS has no clipboard. */
export function offerSharing({ t }: Context, menu: JQuery): void {
  onOpening(menu, async (popover) => {
    const status = element('span', { role: 'status' }, t('share.manual'));
    const link = element<HTMLInputElement>('input', { readonly: '', 'aria-label': t('share.link') }).val(location.href);
    filled(popover, status, link);
    link[0]?.focus();
    link[0]?.select();
    const copied = await navigator.clipboard?.writeText(location.href).then(
      () => true,
      () => false,
    );
    if (copied) status.text(t('share.copied'));
  });
}
