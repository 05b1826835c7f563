import { fill } from '../../query/words.js';
import type { Messages } from '../messages.js';
import type { Searcher } from '../searcher.js';
import type { Site } from '../site.js';
import type { TemplateName, Templates } from './templates.js';

/** What one `SearchView` holds for as long as the process runs. */
export interface PageSite extends Site {
  readonly messages: Messages;
  readonly templates: Templates;
  /** In front of each of this search's parameters. */
  readonly prefix: string;
  /** Markup that is the same for every search: the plugin's configuration, and the menu of all operators. */
  readonly configAttribute: string;
  readonly operatorOptions: string;
}

/** Every template gets the searcher, the messages as `t`, `part` to render another template, and its own `data`. */
export function render(search: Searcher, name: TemplateName, data: object = {}): string {
  const { templates, messages } = search.outcome.site;
  return templates[name]({
    search,
    data,
    t: (key: keyof Messages, values?: Record<string, string | number>) =>
      values ? fill(messages[key], values) : messages[key],
    part: (inner: TemplateName, innerData?: object) => render(search, inner, innerData),
  });
}
