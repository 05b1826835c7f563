import type { Messages } from '../messages/index.js';
import type { Mount } from '../mount.js';
import type { Templates } from './render/templates.js';

/** What one `SearchView` holds for as long as the process runs. */
export interface PageMount extends Mount {
  readonly messages: Messages;
  readonly templates: Templates;
  /** In front of each of this search's parameters. */
  readonly prefix: string;
  /** Markup that is the same for every search: the plugin's configuration, and the menu of all operators. */
  readonly configAttribute: string;
  readonly operatorOptions: string;
}
