import type { BrowserMessages } from '../web/messages/index.js';
import type { GroupDraft } from '../web/page/draft/draft.js';
import type { PageConfig, PageState } from '../web/page/render/state.js';
import type { Changes } from '../web/page/request/parameters.js';
import type { Menus } from './menus.js';
import type { PluginOptions } from './options.js';
import type { Server } from './server.js';

/** One search form with its results, as its parts see it. */
export interface Context {
  readonly form: JQuery<HTMLFormElement>;
  /** Empty where the host writes the results itself. */
  readonly results: JQuery;
  readonly config: PageConfig;
  readonly options: PluginOptions;
  readonly server: Server;
  readonly menus: Menus;
  /** The search whose results are shown. The form may have been edited since. */
  state: PageState;
  t(key: keyof BrowserMessages, values?: Readonly<Record<string, string | number>>): string;
  /** Says that an edit of the form is finished. */
  edited(): void;
  /** Shows the search that is shown with some of its parameters, or its conditions, changed. */
  change(changes: Changes, draft?: GroupDraft): void;
  /** Shows the search in this query string. */
  open(query: string): void;
}

/** Finds the element that a template has marked for a job. */
export function marked(root: JQuery<Element>, job: string): JQuery {
  return root.find<HTMLElement>(`[data-appsearch="${job}"]`);
}

/** A native event, because a host's jQuery does not hear what this one triggers. */
export function announce(element: Element | undefined, name: string, detail: object): void {
  element?.dispatchEvent(new CustomEvent(name, { bubbles: true, detail }));
}
