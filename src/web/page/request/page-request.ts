import { type GroupDraft, groupOf, pruned, readDraft } from '../draft/draft.js';
import { asRows, writeRows } from './form-rows.js';
import { afterModelChange, changed, keeping, oneNamed, type PageParameters } from './parameters.js';

/** What was sent, by a link, a plain form or the builder. */
export interface PageRequest {
  readonly parameters: PageParameters;
  /** The builder's ids for its rows. */
  readonly rowIds: readonly string[];
  /** The builder's tree, where rows cannot say it. `null` where it could not be read. */
  readonly tree: GroupDraft | null;
}

/** The builder sends its draft as `tree`. A plain list of rows becomes `form-N-…`, and goes through the forms. */
export function readPageRequest(sent: PageParameters): PageRequest {
  const parameters = keeping(afterModelChange(sent), (name) => name !== 'tree');
  const json = oneNamed(sent, 'tree');
  const read = json === '' ? groupOf('tree', []) : readDraft(json);
  if (!read) return { parameters, rowIds: [], tree: null };

  const tree = pruned(read);
  const rows = oneNamed(sent, 'editor') === 'text' ? undefined : asRows(tree);
  if (!rows || rows.length === 0) return { parameters, rowIds: [], tree };
  return {
    parameters: changed(parameters, writeRows(rows)),
    rowIds: tree.parts.map(({ id }) => id),
    tree: groupOf('tree', []),
  };
}
