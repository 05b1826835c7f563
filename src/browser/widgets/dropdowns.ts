import $ from 'jquery';
import { focus } from '../elements.js';

/** Has the `<details>` menus inside `root` close as menus do: on Escape, and on going elsewhere. */
export function closeDropdownsIn(root: JQuery<Element>): void {
  const opened = (): JQuery => root.find<HTMLElement>('.appsearch-menu[open]');
  $(document).on('pointerdown focusin', ({ target }) => {
    opened()
      .filter((_index, menu) => !menu.contains(target))
      .prop('open', false);
  });
  root.on('keydown', ({ key }) => {
    if (key === 'Escape') focus(opened().prop('open', false).children('summary'));
  });
}

/** Fills a menu each time it opens. */
export function onOpening(menu: JQuery, fill: (popover: JQuery) => void): void {
  menu.on('toggle', () => {
    if (menu.prop('open')) fill(menu.children('.appsearch-popover'));
  });
}
