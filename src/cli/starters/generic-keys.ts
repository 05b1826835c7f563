import type { Cells } from '../../engines/session.js';
import { typeColumnOf } from '../../schema/key-names.js';
import { spacedName } from '../../schema/labels.js';
import { type Column, columnOf, isForeignKeyColumn, type Table } from '../../schema/table.js';
import { indexTables, type TableIndex } from '../../schema/table-index.js';
import type { Service } from '../../service/service.js';
import { type Sql, sql, verbatim } from '../../sql/fragment.js';

/** A pair of columns that point to a row of any of several tables: `subject_type` and `subject_id`. */
export interface GenericKey {
  readonly table: Table;
  /** For the relation: `subject`. */
  readonly name: string;
  readonly type: string;
  readonly id: string;
  /** The tables that a sample of the rows points to, each with its value in the type column. */
  readonly targets: ReadonlyMap<Table, string>;
}

const sampledRows = 5000;

/** Finds the pairs as Rails, Laravel and Django name them, and reads which tables they point to. */
export async function findGenericKeys(service: Service): Promise<GenericKey[]> {
  const tables = service.models.entries.map(({ table }) => table);
  const index = indexTables(tables);
  const keys: GenericKey[] = [];
  for (const table of tables.filter(({ kind }) => kind === 'table' || kind === 'partitioned')) {
    for (const id of table.columns.filter(({ name }) => !isForeignKeyColumn(table, name))) {
      const type = typeColumnOf(table, id) ?? contentTypeOf(table, id);
      if (!type) continue;
      const found = (await typesIn(service, table, type)).flatMap(([value, name]) => {
        const target = tableCalled(index, name ?? '', table);
        return target && value ? [[target, value] as const] : [];
      });
      const name = id.name.replace(/_?(id|pk)$/i, '');
      keys.push({ table, name, type: type.name, id: id.name, targets: new Map(found) });
    }
  }
  return keys;
}

/** Django's type column is a foreign key to its list of models. */
function contentTypeOf(table: Table, { name }: Column): Column | undefined {
  const role = /^(.*)object_(?:id|pk)$/.exec(name)?.[1];
  return role === undefined ? undefined : columnOf(table, `${role}content_type_id`);
}

/** The values in the type column, each with the name of the class or table that it stands for. */
async function typesIn({ engine, settings }: Service, table: Table, type: Column): Promise<Cells[]> {
  const { dialect, catalog } = engine;
  const values = sql`SELECT DISTINCT v FROM (
    SELECT ${dialect.name(type.name)} AS v FROM ${dialect.table(table)} LIMIT ${verbatim(sampledRows)}) sampled`;
  const contentTypes = type.type.kind === 'integer' && catalog.tables.get('django_content_type');
  const statement: Sql = contentTypes
    ? sql`SELECT id, CONCAT(app_label, '_', model) FROM ${dialect.table(contentTypes)} WHERE id IN (${values}) ORDER BY 2`
    : sql`SELECT v, v AS name FROM (${values}) found ORDER BY v`;
  return engine.read(settings.reading.catalog, (session) => session.rows(statement));
}

/** `Blog::Post` and `App\Models\Post` mean `blog_posts`, or else `posts`. */
function tableCalled(index: TableIndex, className: string, child: Table): Table | undefined {
  const parts = className.split(/::|\\|\./);
  for (const name of [parts.join(' '), parts.at(-1) ?? '']) {
    const [table, ...others] = index.named(spacedName(name).split(' '), child, true);
    if (table && others.length === 0) return table;
  }
  return undefined;
}
