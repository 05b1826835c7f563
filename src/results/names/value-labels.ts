import type { Cells } from '../../engines/session.js';
import type { QueryWords } from '../../query/words.js';
import type { Choice, Field } from '../../registry/field.js';
import { linkOver } from '../../registry/paths.js';
import type { ModelView } from '../../registry/view.js';
import { columnOf } from '../../schema/table.js';
import type { Named } from '../../sql/grouping/occurrences.js';

/** A value as people know it: a choice by its label, a boolean as yes or no. */
export function labelOf(value: unknown, { choices }: Pick<Field, 'choices'>, words: QueryWords): string {
  const choice = choices?.find((other) => other.value === String(value));
  return choice?.label ?? (typeof value === 'boolean' ? words[`summary.${value}`] : String(value));
}

/** The records that this field's values stand for, if it is a foreign key or a related key and they have names. */
export function recordsBehind(view: ModelView, field: Field): Named | undefined {
  const { path, sources, choices } = field;
  const [{ attribute }] = sources;
  const isRelatedKey = sources.length === 1 && path.at(-1)?.target.primaryKey.join() === attribute.name;
  const link = isRelatedKey ? linkOver(path) : view.parentLink({ ...field, many: false });
  if (!link || choices) return undefined;
  const key = isRelatedKey ? attribute : columnOf(link.target, link.path.at(-1)?.steps[0]?.far[0] ?? '');
  const names = view
    .nameFields(link)
    .flatMap((name) => name.sources)
    .filter((source) => source.path.length === link.path.length)
    .map((source) => source.attribute);
  return key && names.length > 0 ? { path: link.path, key, names } : undefined;
}

/** A row of `selectNamed`. */
export function namedRecord([key, ...names]: Cells): Choice {
  return { value: key ?? '', label: names.filter(Boolean).join(' ') || (key ?? '') };
}
