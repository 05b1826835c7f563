import type { Field } from '../../registry/field.js';
import type { ModelView } from '../../registry/view.js';
import type { Path } from '../../schema/relations.js';
import { selectNamed } from '../../sql/grouping/occurrences.js';
import { namedRecord, recordsBehind } from '../names/value-labels.js';
import type { Group, GroupSource } from './read.js';

/** The paths that `namesOfKeys` follows. */
export function namePaths(view: ModelView, fields: readonly Field[]): Path[] {
  return fields.map((field) => recordsBehind(view, field)?.path ?? []);
}

/** For each key that is a foreign key, the names of the records that it points to in these groups, by their keys. */
export async function namesOfKeys(
  { session, lowered }: GroupSource,
  view: ModelView,
  fields: readonly Field[],
  groups: readonly Group[],
): Promise<Map<string, string>[]> {
  const names: Map<string, string>[] = [];
  for (const [index, field] of fields.entries()) {
    const named = recordsBehind(view, field);
    const values = [...new Set(groups.flatMap(({ keys }) => keys[index]?.text ?? []))];
    const demands = named && [{ attributes: [named.key], test: { kind: 'oneOf', values } } as const];
    const rows =
      demands && values.length > 0
        ? await session.rows(selectNamed(lowered, named, demands, { limit: values.length }))
        : [];
    names.push(new Map(rows.map(namedRecord).map(({ value, label }) => [value, label])));
  }
  return names;
}
