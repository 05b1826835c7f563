import { type IndexNeed, titleOfNeed } from '../../engines/indexing.js';
import type { Session } from '../../engines/session.js';
import type { Field, Link, Method } from '../../registry/field.js';
import type { KeywordField, Model } from '../../registry/model.js';
import { endOf, keyOfPath } from '../../registry/paths.js';
import { unrestricted } from '../../registry/permissions.js';
import { defaultLanguage } from '../../registry/resolve.js';
import { type ModelView, viewOf } from '../../registry/view.js';
import { hasSearchableText, type TypeKind } from '../../schema/column-type.js';
import type { Path } from '../../schema/relations.js';
import { type Column, columnOf, type Table } from '../../schema/table.js';
import type { Service } from '../../service/service.js';
import { remembered } from '../../sql/planning/estimates.js';
import { sampleRows } from '../../sql/planning/sample.js';

export interface NeedOptions {
  /** Tables with fewer rows are passed over. */
  readonly minRows: number;
  /** Also ask for a stored vector for each model's `fulltext`. */
  readonly storedVectors?: boolean;
}

/** What a field is used for: conditions with every operator of its type, sorting, or keywords in one form. */
type Use = 'conditions' | 'sort' | KeywordField['match'];

const orderedKinds: readonly TypeKind[] = [
  'integer',
  'decimal',
  'float',
  'date',
  'time',
  'timestamp',
  'instant',
  'interval',
  'enum',
  'uuid',
];
const defaultVectorColumn = 'search_vector';
/** Text this long on average is prose: searched for words, and neither compared whole nor sorted by. */
const proseLength = 60;
/** A B-tree refuses a long value, so a column that is seen to hold any gets none. */
const longestKey = 500;

/** The indexes that the registered searches would use, whether or not they exist. */
export function indexNeeds({ engine, models, settings }: Service, options: NeedOptions): Promise<IndexNeed[]> {
  return engine.read({ timeout: settings.limits.exportTimeout }, async (session) => {
    const data = dataOf(session);
    const needs = new Map<string, IndexNeed>();
    for (const { key } of models.entries) {
      const model = models.get(key) as Model;
      const ignoreAccents = model.configuration.ignoreAccents ?? settings.ignoreAccents;
      const paths = model.open
        ? models.graph
            .nodeOf(model.table)
            .relations.filter(({ steps }) => steps.length === 1)
            .map((relation) => [relation])
        : [];
      for await (const need of needsOf(
        viewOf(models.graph, model, unrestricted),
        paths,
        ignoreAccents,
        options,
        data,
      )) {
        if ((await data.rowsOf(need.table)) < options.minRows) continue;
        // One index both follows a relation and orders its column.
        const id =
          titleOfNeed(need.kind === 'order' ? { ...need, kind: 'key' } : need) +
          (need.kind === 'words' ? need.language : '');
        const known = needs.get(id);
        const serves = [...new Set([...(known?.serves ?? []), ...need.serves])];
        needs.set(id, { ...(known?.kind === 'key' ? known : need), serves });
      }
    }
    return [...needs.values()].sort((a, b) => a.table.key.localeCompare(b.table.key));
  });
}

interface Data {
  /** -1 for what cannot have an index, such as a view. */
  rowsOf(table: Table): Promise<number>;
  /** Whether a text column holds names and codes, not prose. */
  isShort(table: Table, column: Column): Promise<boolean>;
}

function dataOf(session: Session): Data {
  const rowsOf = remembered(async (table: Table) =>
    table.kind === 'view' || table.kind === 'foreign' ? -1 : (await session.facts(table)).rows,
  );
  return {
    rowsOf,
    async isShort(table, column) {
      const rows = await rowsOf(table);
      const lengths = (rows > 0 ? await session.sample(table, column, sampleRows, rows) : []).flatMap(
        (text) => text?.length ?? [],
      );
      const total = lengths.reduce((sum, length) => sum + length, 0);
      return total <= proseLength * lengths.length && lengths.every((length) => length < longestKey);
    },
  };
}

async function* needsOf(
  view: ModelView,
  openPaths: readonly Path[],
  ignoreAccents: boolean,
  { storedVectors }: NeedOptions,
  data: Data,
): AsyncGenerator<IndexNeed> {
  const { model } = view;
  const { table, document } = model;
  const label = (key: string): string[] => [`${model.key}: ${key}`];
  for (const path of openPaths) yield* keyNeeds(table, path, label(keyOfPath(path)));
  for (const link of model.searchFields) if (link.kind === 'link') yield* keyNeeds(table, link.path, label(link.key));

  const text = { language: document?.language ?? defaultLanguage, ignoreAccents };
  for (const [field, use] of usesOf(view)) {
    const serves = label(field.key);
    for (const { path, attribute } of field.sources) {
      yield* keyNeeds(table, path, serves);
      const holder = endOf(table, path);
      const column = attribute.jsonPath ? undefined : columnOf(holder, attribute.name);
      if (!column || (use === 'sort' && path.length > 0)) continue;
      for (const kind of kindsFor(column, use, column.type.kind === 'text' && (await data.isShort(holder, column)))) {
        const common = { table: holder, serves };
        yield kind === 'order'
          ? { ...common, kind, columns: [column.name] }
          : { ...common, ...text, kind, column, atStart: use === 'starts_with' };
      }
    }
  }

  if (document) {
    const storeIn = model.configuration.fulltext?.column ?? defaultVectorColumn;
    const canStore = storedVectors && table.kind !== 'materialized' && !columnOf(table, storeIn);
    yield { kind: 'document', table, document, ignoreAccents, serves: label('keywords'), ...(canStore && { storeIn }) };
  }
}

function usesOf({ model, keywordFields }: ModelView): [Field, Use][] {
  const { searchFields, filters, displayFields, ordering } = model;
  const each = (items: readonly (Field | Link | Method)[], use: Use): [Field, Use][] =>
    items.flatMap((item): [Field, Use][] => (item.kind === 'field' ? [[item, use]] : []));
  return [
    ...each(searchFields, 'conditions'),
    ...each(
      filters.flatMap((filter) => (filter.kind === 'exact' ? filter.field : [])),
      'eq',
    ),
    ...each([...displayFields, ...ordering.map(({ field }) => field)], 'sort'),
    // A keyword is looked for among the labels of choices, and their values are then asked for.
    ...keywordFields.map(({ field, match }): [Field, Use] => [
      field,
      field.choices && !field.type.element ? 'eq' : match,
    ]),
  ];
}

function kindsFor({ type }: Column, use: Use, isShort: boolean): ('order' | 'equal' | 'substring' | 'words')[] {
  if (type.kind === 'tsvector') return use === 'sort' ? [] : ['words'];
  if (hasSearchableText(type)) return use === 'contains' || use === 'starts_with' ? ['substring'] : [];
  if (type.kind !== 'text')
    return orderedKinds.includes(type.kind) && ['conditions', 'sort', 'eq'].includes(use) ? ['order'] : [];
  if (use === 'conditions') return ['substring', isShort ? 'equal' : 'words'];
  if (use === 'sort' || use === 'eq') return isShort ? [use === 'sort' ? 'order' : 'equal'] : [];
  return [use === 'search' ? 'words' : 'substring'];
}

/** A relation is followed both ways: from a record to its rows, and from rare rows back to their records. */
function* keyNeeds(root: Table, path: Path, serves: readonly string[]): Generator<IndexNeed> {
  let from = root;
  for (const { table, near, far } of path.flatMap((relation) => relation.steps)) {
    yield { kind: 'key', table: from, columns: near, serves };
    yield { kind: 'key', table, columns: far, serves };
    from = table;
  }
}
