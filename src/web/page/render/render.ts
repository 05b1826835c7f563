import { fill } from '../../../i18n/translate.js';
import type { Messages } from '../../messages/index.js';
import type { PageRun } from '../run.js';
import type { TemplateName } from './templates.js';

/** Every template gets the searcher, the messages as `t`, `part` to render another template, and its own `data`. */
export function render(pageRun: PageRun, name: TemplateName, data: object = {}): string {
  const { templates, messages } = pageRun.mount;
  return templates[name]({
    search: pageRun.searcher,
    data,
    t: (key: keyof Messages, values?: Record<string, string | number>) =>
      values ? fill(messages[key], values) : messages[key],
    part: (inner: TemplateName, innerData?: object) => render(pageRun, inner, innerData),
  });
}
