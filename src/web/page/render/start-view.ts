import { fill } from '../../../i18n/translate.js';
import type { PageRun } from '../run.js';
import { displayContextFor } from './display.js';
import { linkToNew } from './links.js';

/** More models than this get a box to find one in. */
const mostAtAGlance = 24;

/** The start page: every model with its size. Junction, framework and empty tables come last. */
export function startOf(pageRun: PageRun): object {
  const { mount, ctx, view, selectionForm, sizes } = pageRun;
  const { formats, messages } = displayContextFor(pageRun, 'UTC');
  const entries = new Map(ctx.models().map((entry) => [mount.ids.hide(entry.key), entry]));
  const models = (view ? [] : (selectionForm?.choices ?? [])).map(({ value, label }) => {
    const entry = entries.get(value);
    const size = entry && sizes?.get(entry.key);
    const count = size && formats.number(size.count);
    return {
      label,
      link: linkToNew(pageRun, { model: value }),
      size: count && !size.exact ? fill(messages['estimate.about'], { count }) : count,
      minor: entry?.role !== undefined || size?.count === 0,
    };
  });
  return {
    kind: 'start',
    plural: view?.model.plural,
    models: models.toSorted((a, b) => Number(a.minor) - Number(b.minor)),
    findable: models.length > mostAtAGlance,
  };
}
