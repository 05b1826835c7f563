import type { Field, Link } from '../../registry/field.js';
import { linkOver } from '../../registry/paths.js';
import type { ModelView } from '../../registry/view.js';
import { wordsOf } from '../../schema/labels.js';

const usualNames = [
  ['name'],
  ['full name'],
  ['display name'],
  ['first name', 'last name'],
  // A person's title is a job or a form of address.
  ['title'],
  ['username'],
  ['label'],
  ['nickname'],
  ['email'],
];

/** The fields that name the record at the end of a relation, as far as this user may see them. */
export function nameFieldsOf(view: ModelView, link: Link): Field[] {
  const { configuration, attributes, singular } = view.graph.nodeOf(link.target);
  const visible = (name: string): Field[] => {
    const field = view.trusted.field(name, link);
    if (field?.kind !== 'field') return [];
    // A name that the developer has offered nowhere is not shown, be it ever so usual.
    const offered =
      configuration?.nameFields ||
      view.column(field.key) ||
      view.filters.some((filter) => 'link' in filter && filter.link?.key === link.key);
    return offered ? [field] : [];
  };
  if (configuration?.nameFields) return configuration.nameFields.flatMap(visible);

  const texts = [...attributes.values()].filter(({ type }) => type.kind === 'text');
  for (const words of [...usualNames, [`${singular} name`], [`${singular} title`]]) {
    const fields = words.flatMap((word) =>
      texts.filter(({ name }) => wordsOf(name) === word).flatMap(({ name }) => visible(name)),
    );
    if (fields.length === words.length) return fields;
  }
  return [];
}

/** The relation whose foreign key this field is. */
export function linkHeldBy(
  view: ModelView,
  { path, sources: [{ attribute }, ...more], many }: Field,
): Link | undefined {
  if (many || more.length > 0) return undefined;
  const table = path.at(-1)?.target ?? view.model.table;
  const relation = view.graph.nodeOf(table).relations.find(({ many: toMany, steps: [step] }) => {
    const isKey = step?.near.length === 1 && step.near[0] === attribute.name && !step.generic;
    return !toMany && isKey && table.primaryKey.join() !== attribute.name;
  });
  const link = relation && linkOver([...path, relation]);
  return link && view.permissions.allows(view.model.table, link) ? link : undefined;
}
