import type { Field, Source } from '../registry/field.js';
import { type ColumnType, typeOf } from '../schema/column-type.js';
import { isMany } from '../schema/relations.js';
import { withType } from './type-tests.js';

/** Values of one type that a field can hold, from one column or several. */
export interface TypedSources {
  /** Of an array, its elements' type. */
  readonly type: ColumnType;
  readonly sources: readonly Source[];
}

/** The elements of a list count as their texts. */
const jsonTypes = [
  [typeOf('text'), { ...typeOf('array'), element: typeOf('text') }],
  [typeOf('decimal')],
  [typeOf('boolean')],
];

/** The field's values in the types that conditions read them as. A key inside JSON has an entry for each type of JSON. */
export function typedSourcesOf({ sources }: Field): TypedSources[] {
  const typedSources = (members: Source[]): TypedSources => {
    const { type } = (members[0] as Source).attribute;
    return { type: type.element ?? type, sources: members };
  };
  if (sources.every(({ attribute }) => attribute.jsonPath)) {
    return jsonTypes.map((types) =>
      typedSources(types.flatMap((type) => sources.map((source) => withType(source, type)))),
    );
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

/** The same for grouping. `eq` takes 12, "12" and [12] in JSON for one value, so all three are numbers here. */
export function groupedSourcesOf(field: Field): TypedSources[] {
  if (!field.sources.every(({ attribute }) => attribute.jsonPath)) return typedSourcesOf(field);
  return [typeOf('text'), { ...typeOf('decimal'), fromText: true }, typeOf('boolean')].map((type) => {
    const list: ColumnType = { ...typeOf('array'), element: type, reach: 'lists' };
    return { type, sources: field.sources.flatMap((source) => [withType(source, type), withType(source, list)]) };
  });
}

/** Whether one record can have several of these values. */
export function canRepeat({ sources }: TypedSources): boolean {
  return sources.length > 1 || sources.some(({ path, attribute }) => isMany(path) || attribute.type.element);
}
