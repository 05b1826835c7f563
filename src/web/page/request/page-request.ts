import { type FilterDraft, type GroupDraft, groupOf, pruned, readDraft } from '../draft/draft.js';
import { asRows, type FormRow, readRows, strayRowName } from './form-rows.js';
import { afterModelChange, allNamed, keeping, oneNamed, type PageParameters } from './parameters.js';

/** The conditions that a link, the form without scripts or the builder sent. All of them are joined by AND. */
export interface PageRequest {
  readonly parameters: PageParameters;
  /** The `form-N-…` rows, or the builder's conditions where they are a plain list. These go through the forms. */
  readonly rows: readonly FormRow[];
  /** The builder's conditions where they are more than a list. */
  readonly tree: GroupDraft;
  /** `where`, in the text syntax. */
  readonly text: string;
  /** The named filters beside the keyword box. */
  readonly filters: readonly FilterDraft[];
  /** Whether the form without scripts sent it. A box of a list may then hold several values. */
  readonly isPlainForm: boolean;
  /** What could not be read, and so would widen the search if it were passed over. */
  readonly hasBrokenTree: boolean;
  readonly strayName?: string;
}

export function readPageRequest(sent: PageParameters): PageRequest {
  const own = afterModelChange(sent);
  const json = oneNamed(own, 'tree');
  const read = json === '' ? groupOf('tree', []) : readDraft(json);
  const tree = pruned(read ?? groupOf('tree', []));
  const formRows = readRows(own);
  const listed = formRows.length === 0 && oneNamed(own, 'editor') !== 'text' ? asRows(tree) : undefined;
  return {
    parameters: keeping(own, (name) => name !== 'tree'),
    rows: listed ?? formRows,
    tree: listed ? groupOf('tree', []) : tree,
    text: allNamed(own, 'where')
      .filter((text) => text.trim() !== '')
      .map((text, _index, all) => (all.length > 1 ? `(${text})` : text))
      .join(' and '),
    filters: own.own
      .filter(([name, value]) => name.startsWith('filter-') && value !== '')
      .map(([id, value]) => ({ kind: 'filter', id, name: id.slice('filter-'.length), terms: [value] })),
    isPlainForm: allNamed(sent, 'shown').length > 0,
    hasBrokenTree: !read,
    strayName: strayRowName(own),
  };
}

export function hasConditions({ rows, tree, text, filters, hasBrokenTree }: PageRequest): boolean {
  return rows.length + tree.parts.length + filters.length > 0 || text !== '' || hasBrokenTree;
}
