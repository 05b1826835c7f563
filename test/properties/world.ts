// The tables that the properties search, as plain data for the generators, the evaluator and each engine's DDL.

export type Kind =
  | 'text'
  | 'integer'
  | 'bigint'
  | 'decimal'
  | 'float'
  | 'boolean'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'instant'
  | 'interval'
  | 'enum'
  | 'uuid'
  | 'array'
  | 'json';

/** Numbers that a float would round, dates and times are held as text. Instants are in UTC. */
export type Value = string | number | boolean | null | readonly string[] | { readonly [key: string]: unknown };
export type Row = Readonly<Record<string, Value>>;
export type Data = Readonly<Record<string, readonly Row[]>>;

export interface Relation {
  readonly target: string;
  readonly many: boolean;
  joins(row: Row, other: Row, data: Data): boolean;
}

export interface Table {
  readonly key: readonly string[];
  /** All but the key's and `rank` may be NULL. */
  readonly columns: Readonly<Record<string, Kind>>;
  readonly foreignKeys?: readonly { readonly columns: readonly string[]; readonly target: string }[];
  readonly relations: Readonly<Record<string, Relation>>;
}

export type World = Readonly<Record<string, Table>>;

export const states = ['new', 'in_review', 'done'];

const same = (a: Value | undefined, b: Value | undefined): boolean => a !== null && String(a) === String(b);
const toOne = (target: string, column: string): Relation => ({
  target,
  many: false,
  joins: (row, other) => same(row[column], other.id),
});
const toMany = (target: string, column: string): Relation => ({
  target,
  many: true,
  joins: (row, other) => same(other[column], row.id),
});
const tagged = (item: Row, tag: Row, data: Data): boolean =>
  data.item_tags!.some((link) => same(link.item_id, item.id) && same(link.tag_id, tag.id));
const stored = (item: Row, bin: Row): boolean => same(item.aisle, bin.aisle) && same(item.slot, bin.slot);
const about = (note: Row, type: string, subject: Row): boolean =>
  note.subject_type === type && same(note.subject_id, subject.id);

/** `shown` decides which rows a restricted user sees. */
const everywhere = { name: 'text', rating: 'integer', rank: 'integer', shown: 'boolean' } as const;

const tables: World = {
  makers: {
    key: ['id'],
    columns: { id: 'integer', parent_id: 'integer', founded: 'date', ...everywhere },
    foreignKeys: [{ columns: ['parent_id'], target: 'makers' }],
    relations: {
      parent: toOne('makers', 'parent_id'),
      makers_by_parent: toMany('makers', 'parent_id'),
      items: toMany('items', 'maker_id'),
    },
  },
  bins: {
    key: ['aisle', 'slot'],
    columns: { aisle: 'text', slot: 'integer', ...everywhere },
    relations: { items: { target: 'items', many: true, joins: (bin, item) => stored(item, bin) } },
  },
  items: {
    key: ['id'],
    columns: {
      id: 'integer',
      maker_id: 'integer',
      aisle: 'text',
      slot: 'integer',
      code: 'text',
      serial: 'bigint',
      price: 'decimal',
      weight: 'float',
      sold: 'boolean',
      due: 'date',
      opens: 'time',
      logged: 'timestamp',
      seen: 'instant',
      lasts: 'interval',
      state: 'enum',
      ref: 'uuid',
      labels: 'array',
      specs: 'json',
      ...everywhere,
    },
    foreignKeys: [
      { columns: ['maker_id'], target: 'makers' },
      { columns: ['aisle', 'slot'], target: 'bins' },
    ],
    relations: {
      maker: toOne('makers', 'maker_id'),
      bins: { target: 'bins', many: false, joins: stored },
      parts: toMany('parts', 'item_id'),
      logs: toMany('logs', 'item_id'),
      tags: { target: 'tags', many: true, joins: tagged },
      notes: { target: 'notes', many: true, joins: (item, note) => about(note, 'item', item) },
    },
  },
  parts: {
    key: ['id'],
    // No foreign key declares `tag_id`, so its relation is guessed, and one of its values points nowhere.
    columns: { id: 'integer', item_id: 'integer', tag_id: 'integer', ...everywhere },
    foreignKeys: [{ columns: ['item_id'], target: 'items' }],
    relations: { item: toOne('items', 'item_id'), tag: toOne('tags', 'tag_id') },
  },
  logs: {
    key: [],
    columns: { item_id: 'integer', ...everywhere },
    foreignKeys: [{ columns: ['item_id'], target: 'items' }],
    relations: { item: toOne('items', 'item_id') },
  },
  tags: {
    key: ['id'],
    columns: { id: 'integer', ...everywhere },
    relations: {
      items: { target: 'items', many: true, joins: (tag, item, data) => tagged(item, tag, data) },
      parts: toMany('parts', 'tag_id'),
    },
  },
  item_tags: {
    key: ['item_id', 'tag_id'],
    columns: { item_id: 'integer', tag_id: 'integer' },
    foreignKeys: [
      { columns: ['item_id'], target: 'items' },
      { columns: ['tag_id'], target: 'tags' },
    ],
    relations: {},
  },
  notes: {
    key: ['id'],
    columns: { id: 'integer', subject_type: 'text', subject_id: 'text', ...everywhere },
    relations: {
      'subject.items': { target: 'items', many: false, joins: (note, item) => about(note, 'item', item) },
      'subject.makers': { target: 'makers', many: false, joins: (note, maker) => about(note, 'maker', maker) },
    },
  },
};

export const models = Object.keys(tables).filter((name) => name !== 'item_tags');

/** Leaves out the columns of kinds that an engine lacks. */
export function worldWith(has: (kind: Kind) => boolean): World {
  const kept = (table: Table) => Object.fromEntries(Object.entries(table.columns).filter(([, kind]) => has(kind)));
  return Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, { ...table, columns: kept(table) }]));
}

export function isRequired(table: Table, column: string): boolean {
  return column === 'rank' || table.key.includes(column);
}

export interface Path {
  readonly names: readonly string[];
  readonly table: string;
  readonly many: boolean;
}

/** Every path of up to `length` relations, the empty one first. */
export function pathsFrom(world: World, table: string, length: number): Path[] {
  const further = Object.entries(length > 0 ? world[table]!.relations : {}).flatMap(([name, { target, many }]) =>
    pathsFrom(world, target, length - 1).map((rest) => ({
      names: [name, ...rest.names],
      table: rest.table,
      many: many || rest.many,
    })),
  );
  return [{ names: [], table, many: false }, ...further];
}

/** What tells a record from others: its key, or where it has none the columns that are displayed. */
export function nameOf(world: World, model: string, row: Row): string {
  const { key } = world[model]!;
  return key.length > 0 ? key.map((column) => row[column]).join() : JSON.stringify([row.name, row.rating, row.rank]);
}

/** The same for the rows of a result. */
export function namesIn({ rows }: { rows: readonly { id: unknown; values: object }[] }): string[] {
  return rows.map(({ id, values }) => (id === null ? JSON.stringify(Object.values(values)) : String(id)));
}
