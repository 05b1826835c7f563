import { hasKeys } from '../schema/column-type.js';
import type { Path } from '../schema/relations.js';
import type { Feature } from '../schema/table.js';
import { defaultFields } from './entries.js';
import type { Field, Link, Method, Source } from './field.js';
import type { Graph } from './graph.js';
import type { Document, Filter, KeywordField, KeywordIndex, Model, SortKey } from './model.js';
import { endOf, keyOfPath, linkOver, resolveKey, resolveLink } from './paths.js';
import type { Permissions } from './permissions.js';
import { nameFieldsOf, parentLinkOf } from './record-names.js';

const mostRelations = 4;
const longestKey = 1000;

/** Looks keys up. `within` is the relation that a key is relative to. What it returns has keys from the model. */
export interface Lookup {
  /** What a condition may name. */
  field(key: string, within?: Link): Field | Link | undefined;
  link(key: string, within?: Link): Link | undefined;
}

/** A model as one user sees it: only what is both declared and permitted. */
export interface ModelView extends Lookup {
  readonly model: Model;
  readonly graph: Graph;
  readonly permissions: Permissions;
  readonly features: ReadonlySet<Feature>;
  /** The default columns of the results. */
  readonly columns: readonly (Field | Method)[];
  readonly keywordFields: readonly KeywordField[];
  readonly document?: Document;
  readonly keywordIndex?: KeywordIndex;
  readonly filters: readonly Filter[];
  readonly ordering: readonly SortKey[];
  /** For what the developer wrote, such as a named filter: it also finds what is permitted but not declared. */
  readonly trusted: Lookup;
  /** What may be shown, and sorted by unless it is a method: display fields and search fields. */
  column(key: string): Field | Method | undefined;
  /** The menu of fields behind `within`. In an open model it reaches one relation further. */
  fields(within?: Link): (Field | Link)[];
  /** The relations that start at `within`. */
  links(within?: Link): Link[];
  /**
   * The fields that name the record at the end of `link`, or the model's own record: `first_name` and `last_name`.
   * Where there are none, a record goes by its model's label and its key.
   */
  nameFields(link?: Link): Field[];
  /** The to-one relation whose foreign key this field is: `make` for `make_id`. */
  parentLink(field: Field): Link | undefined;
}

export function viewOf(graph: Graph, model: Model, permissions: Permissions): ModelView {
  const { table } = model;
  const permitted = (item: Field | Link | Method): boolean =>
    item.kind === 'method' ? permissions.allowsKey(table, item.key) : permissions.allows(table, item);
  const ifPermitted = <T extends Field | Link | Method>(item: T | undefined): T | undefined =>
    item && permitted(item) ? item : undefined;

  const trusted: Lookup = {
    field: (key, within) =>
      key.length > longestKey ? undefined : ifPermitted(resolveKey(graph, table, key, within?.path)),
    link: (key, within) =>
      key.length > longestKey ? undefined : ifPermitted(resolveLink(graph, table, key, within?.path)),
  };
  const field: Lookup['field'] = (key, within) => {
    const found = trusted.field(key, within);
    // A name that is a column and a relation means the relation where only that is declared.
    return (found && offered(graph, model, found)) ?? link(key, within);
  };
  const link: Lookup['link'] = (key, within) => {
    const found = trusted.link(key, within);
    return found && offered(graph, model, found);
  };
  const links = (within?: Link): Link[] => {
    const path = within?.path ?? [];
    return graph
      .nodeOf(endOf(table, path))
      .relations.flatMap((relation) => offered(graph, model, linkOver([...path, relation])) ?? [])
      .filter(permitted);
  };

  const parts = model.document?.parts.filter((part) => permitted(part.field)) ?? [];
  const stored = model.document?.stored;
  const whole = parts.length === model.document?.parts.length && (!stored || permissions.canRead(table, stored));
  let keywordFields: readonly KeywordField[] | undefined;
  const view: ModelView = {
    model,
    graph,
    permissions,
    features: graph.catalog.features,
    columns: model.displayFields.filter(permitted),
    get keywordFields() {
      keywordFields ??= withParentNames(
        view,
        model.keywordFields.filter((entry) => permitted(entry.field)),
      );
      return keywordFields;
    },
    // The stored vector holds the words of every part, also of those that this user may not see.
    document:
      model.document && parts.length > 0
        ? { ...model.document, ...(!whole && { parts, stored: undefined }) }
        : undefined,
    keywordIndex: model.keywordIndex && permittedPart(model.keywordIndex, permitted),
    filters: model.filters.filter((filter) => filter.kind !== 'exact' || permitted(filter.field)),
    ordering: model.ordering.filter((key) => permitted(key.field)),
    trusted,
    field,
    link,
    links,
    nameFields: (within) => nameFieldsOf(view, within),
    parentLink: (held) => parentLinkOf(view, held),
    column(key) {
      const found = trusted.field(key);
      const displayed = model.displayFields.find((item) => item.key === key || item.key === found?.key);
      if (displayed) return ifPermitted(displayed);
      return found?.kind === 'field' ? offered(graph, model, found) : undefined;
    },
    fields(within) {
      const path = within?.path ?? [];
      if (!model.open) {
        return model.searchFields.filter(
          (item) => item.key !== within?.key && startsWith(item.path, path) && permitted(item),
        );
      }
      const related = links(within).flatMap((next) => [next, ...defaultFields(graph, table, next.path)]);
      const items = [...defaultFields(graph, table, path), ...related];
      // A relation that shares a column's name is reached as a field by that column.
      const columns = new Set(items.flatMap((item) => (item.kind === 'field' ? item.key : [])));
      return items.filter((item) => item.kind === 'field' || !columns.has(item.key));
    },
  };
  return view;
}

/** Default keywords also search the names that are shown for foreign keys. Which those are depends on the user. */
function withParentNames(view: ModelView, own: readonly KeywordField[]): readonly KeywordField[] {
  const { model, permissions } = view;
  if (model.configuration.keywordFields) return own;
  const links = model.searchFields.flatMap((item) =>
    item.kind === 'field' && !item.choices && permissions.allows(model.table, item)
      ? (view.parentLink(item) ?? [])
      : [],
  );
  const names = links.flatMap((link) =>
    view.nameFields(link).map((field): KeywordField => ({ field, match: 'contains', nameOf: link })),
  );
  const searched = new Set(own.map(({ field }) => field.key));
  return [...own, ...names.filter(({ field }) => field.type.kind === 'text' && !searched.has(field.key))];
}

function permittedPart(index: KeywordIndex, permitted: (field: Field) => boolean): KeywordIndex | undefined {
  const fields = index.fields.filter(({ field }) => permitted(field));
  return fields.length > 0 ? { ...index, fields, attributes: index.attributes.filter(permitted) } : undefined;
}

/** The item with its declared label, if the model offers it to conditions. */
function offered<T extends Field | Link>(graph: Graph, model: Model, item: T): T | undefined {
  if (model.open) {
    const paths = item.kind === 'link' ? [item.path] : item.sources.map(({ path }) => path);
    const isHidden = ({ path, attribute }: Source): boolean =>
      graph.nodeOf(endOf(model.table, path)).hidden.has(attribute.name);
    const concealed = item.kind === 'field' && item.sources.some(isHidden);
    return concealed || paths.some((path) => path.length > mostRelations) ? undefined : item;
  }
  const declared = model.searchFields.find(({ kind, key }) => kind === item.kind && key === item.key);
  if (declared) return declared as T;
  if (item.kind === 'link') {
    const pathsOf = (other: Field | Link): Path[] =>
      other.kind === 'link' ? [other.path] : other.sources.map(({ path }) => path);
    return model.searchFields.flatMap(pathsOf).some((path) => startsWith(path, item.path)) ? item : undefined;
  }
  const insideDeclaredJson = model.searchFields.some(
    (other) => other.kind === 'field' && hasKeys(other.type) && item.key.startsWith(`${other.key}.`),
  );
  return insideDeclaredJson && item.sources.length === 1 && item.sources[0].attribute.jsonPath ? item : undefined;
}

function startsWith(path: Path, prefix: Path): boolean {
  return keyOfPath(path.slice(0, prefix.length)) === keyOfPath(prefix);
}
