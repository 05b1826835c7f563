import $ from 'jquery';
import { type Context, marked } from './context.js';
import { focus } from './elements.js';
import type { SearchForm } from './form.js';

/**
 * Searches a model as soon as it is chosen. After a choice by mouse the keyword box is ready to type in. The arrow keys
 * change a menu at every step, and a touch would bring up a keyboard over the results, so those leave the focus alone.
 */
export function followModelChoice({ form, results, config }: Context, fields: SearchForm, search: () => void): void {
  let usesMouse = false;
  const goOn = (): void => {
    if (usesMouse) focus(marked(form, 'keywords'));
  };
  $(document)
    .on('pointerdown keydown', ({ originalEvent }) => {
      usesMouse = (originalEvent as PointerEvent | undefined)?.pointerType === 'mouse';
    })
    .on('change', ({ target }) => {
      if (!fields.modelSelect().is(target as unknown as Element)) return;
      search();
      goOn();
    });
  results.on('click', '.appsearch-models a', (event) => {
    // Words that are typed before the model's page has come must go to that model.
    const model = new URLSearchParams(event.currentTarget.search).get(`${config.prefix}model`) ?? '';
    if (!event.ctrlKey && !event.metaKey && !event.shiftKey) fields.modelSelect().val(model);
    goOn();
  });
}
