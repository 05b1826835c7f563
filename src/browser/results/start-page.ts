import $ from 'jquery';
import { folded } from '../widgets/listbox.js';

/** The box above a long list of models hides those that do not match. Enter opens the first that does. */
export function followModelFinder(panel: JQuery): void {
  const box = '[data-appsearch="find-model"]';
  panel.on('input', box, ({ currentTarget }) => {
    const words = folded(currentTarget.value).split(/[\s_]+/);
    for (const entry of panel.find('.appsearch-models li')) {
      const label = folded($(entry).find('span').text());
      entry.hidden = !words.every((word) => label.includes(word));
    }
  });
  panel.on('keydown', box, ({ key }) => {
    if (key === 'Enter') panel.find('.appsearch-models li:not([hidden]) a')[0]?.click();
  });
}
