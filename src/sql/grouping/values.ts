import { withType } from '../../query/value-tests.js';
import type { Field, Source } from '../../registry/field.js';
import { type ColumnType, typeOf } from '../../schema/column-type.js';
import { isMany } from '../../schema/relations.js';
import type { Operand } from '../dialect.js';
import { join, nothing, type Sql, sql, verbatim } from '../fragment.js';
import type { RowVariable } from '../predicate.js';
import { type Compiler, operandOf } from '../rows.js';

/** Values of one type that a field can hold, from one column or several. */
export interface TypedSources {
  /** Of an array, its elements' type. */
  readonly type: ColumnType;
  readonly sources: readonly Source[];
}

const jsonTypes = [
  typeOf('text'),
  typeOf('decimal'),
  typeOf('boolean'),
  { ...typeOf('array'), element: typeOf('text') },
];

/** The field's values in the types that conditions read them as. A key inside JSON has one strand for each. */
export function typedSourcesOf({ sources }: Field): TypedSources[] {
  const typedSources = (members: Source[]): TypedSources => {
    const { type } = (members[0] as Source).attribute;
    return { type: type.element ?? type, sources: members };
  };
  if (sources.every(({ attribute }) => attribute.jsonPath)) {
    return jsonTypes.map((type) => typedSources(sources.map((source) => withType(source, type))));
  }
  const isMixed = sources.some(({ attribute }) => attribute.type.native !== sources[0].attribute.type.native);
  return [
    typedSources(
      sources.map((source) => {
        const { type, jsonPath } = source.attribute;
        if (jsonPath) return withType(source, typeOf('text'));
        const asText = type.kind === 'json' || (isMixed && type.kind !== 'text');
        return asText ? withType(source, { kind: 'other', native: type.native }) : source;
      }),
    ),
  ];
}

/** Whether one record can have several of these values. */
export function canRepeat({ sources }: TypedSources): boolean {
  return sources.length > 1 || sources.some(({ path, attribute }) => isMany(path) || attribute.type.element);
}

/** The source's value in this row, or each element of its array with the join that brings them. */
export function eachValue(
  compiler: Compiler,
  row: RowVariable,
  { attribute }: Source,
): { join: Sql; element: Operand } {
  const { dialect } = compiler;
  const operand = operandOf(compiler, row, attribute);
  return attribute.type.element
    ? dialect.elements(operand, dialect.name(compiler.newRow(row.table).alias))
    : { join: nothing, element: operand };
}

/** The columns that `selectFrequent` expects: `g` tells values apart, and for text `t` keeps a spelling to show. */
export function groupColumns(compiler: Compiler, value: Operand): Sql {
  const { dialect } = compiler;
  const spelling = isText(value.type) ? sql`, ${dialect.output(value)} AS t` : nothing;
  return sql`${dialect.groupKey(value, compiler)} AS g${spelling}`;
}

export interface Grouping {
  readonly type: ColumnType;
  /** Selects `groupColumns`, and the columns named in `distinctBy`. */
  readonly rows: Sql;
  /** Rows that agree in these count once. */
  readonly distinctBy?: readonly Sql[];
  readonly limit: number;
}

/** Each value and its number of rows, most frequent first and then in the values' own order. */
export function selectFrequent({ dialect }: Compiler, { type, rows, distinctBy = [], limit }: Grouping): Sql {
  const spelling = isText(type) ? sql`, min(t) AS t` : nothing;
  const counted =
    distinctBy.length > 0 ? sql`SELECT g${spelling} FROM (${rows}) AS _all GROUP BY g, ${join(distinctBy)}` : rows;
  const groups = sql`SELECT g${spelling}, count(*) AS n FROM (${counted}) AS _rows GROUP BY g`;
  const value = sql`_groups.g`;
  const shown = isText(type) ? sql`_groups.t` : dialect.output({ value, type });
  const order = sql`_groups.n DESC, ${dialect.orderTerm(value, false, 'last')}`;
  return sql`SELECT ${shown}, _groups.n FROM (${groups}) AS _groups ORDER BY ${order} LIMIT ${verbatim(limit)}`;
}

function isText({ kind }: ColumnType): boolean {
  return kind === 'text' || kind === 'other';
}
