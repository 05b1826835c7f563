import { defaultFields } from '../../registry/entries.js';
import type { Field, Link } from '../../registry/field.js';
import { readKeywordField } from '../../registry/keyword-fields.js';
import type { Model } from '../../registry/model.js';
import type { FieldEntry, RelationOptions } from '../../registry/model-search.js';
import type { Models } from '../../registry/models.js';
import { resolveKey } from '../../registry/paths.js';
import { unrestricted } from '../../registry/permissions.js';
import { type ModelView, viewOf } from '../../registry/view.js';
import { isDated } from '../../schema/column-type.js';
import { spacedName } from '../../schema/labels.js';
import type { Relation, Step } from '../../schema/relations.js';
import type { Column, Table } from '../../schema/table.js';
import { likeliestColumns } from '../../web/page/first-columns.js';
import type { GenericKey } from './generic-keys.js';

/** What `init` proposes for one table. */
export interface Starter {
  readonly guessedRelations: Readonly<Record<string, RelationOptions>>;
  readonly genericRelations: Readonly<Record<string, RelationOptions>>;
  /** Generic keys whose rows name no table, so that the developer has to. */
  readonly unresolvedKeys: readonly GenericKey[];
  readonly searchFields: readonly FieldEntry[];
  readonly displayFields: readonly FieldEntry[];
  readonly keywordFields: readonly string[];
  /** The column that is set on a row in place of deleting it. */
  readonly deletedAt?: string;
}

const mostColumns = 8;

/** Offers a table's columns and the names of its related records, and writes down what was guessed. */
export function starterFor(models: Models, table: Table, genericKeys: readonly GenericKey[]): Starter {
  const view = viewOf(models.graph, models.get(table.key) as Model, unrestricted);
  const own = defaultFields(models.graph, table).filter(({ type }) => type.kind !== 'tsvector');
  const related = view
    .links()
    .filter(({ target }) => models.entryOf(target.key) && !models.entryOf(target.key)?.role)
    .map((link) => ({ link, names: namingKeys(models, link.target).filter((name) => isFieldOf(view, link, name)) }))
    .filter(({ names }) => names.length > 0);
  const guessed = related.flatMap(({ link }) => link.path.filter((relation) => relation.guessed));
  const generic = genericRelations(models, table, genericKeys);
  const isOffered = ({ key }: Link): boolean => related.some(({ link }) => link.key === key);

  const shown = (field: Field): FieldEntry => {
    const link = view.parentLink(field);
    const names = link && isOffered(link) ? view.nameFields(link).map(({ sources }) => sources[0].attribute.name) : [];
    if (!link || names.length === 0) return field.key;
    return names.length === 1 ? `${link.key}.${names.join()}` : [link.label, `${link.key}.${names.join('+')}`];
  };
  const deletedAt = table.columns.find(marksDeletion)?.name;
  const keywords = view.keywordFields.filter(
    ({ field, nameOf }) => (!nameOf || isOffered(nameOf)) && readKeywordField(field.key).key === field.key,
  );
  return {
    guessedRelations: Object.fromEntries(guessed.map((relation) => [relation.name, declarationOf(table, relation)])),
    genericRelations: Object.fromEntries(generic.map(({ name, options }) => [name, options])),
    unresolvedKeys: genericKeys.filter((key) => key.table === table && key.targets.size === 0),
    searchFields: [
      ...own.map(({ key }) => key),
      ...related.map(({ link, names }) => ({ [link.key]: names })),
      ...generic.map(({ name, fields }) => ({ [name]: fields })),
    ],
    displayFields: describingFields(
      view,
      own.filter(({ key }) => key !== deletedAt),
    ).map(shown),
    keywordFields: keywords.map(({ field, match }) => (match === 'eq' ? `=${field.key}` : field.key)),
    deletedAt,
  };
}

function marksDeletion({ name, type, nullable }: Column): boolean {
  return nullable && isDated(type) && /^(soft )?(deleted|discarded|trashed)( at| on| date)?$/.test(spacedName(name));
}

/** The columns that say most about a record, with its key and its name in front. */
function describingFields(view: ModelView, fields: readonly Field[]): Field[] {
  const chosen = likeliestColumns(view, fields, { widest: mostColumns, chosen: mostColumns });
  const leading = [...view.model.table.primaryKey, ...view.nameFields().map(({ key }) => key)];
  const place = ({ key }: Field): number => (leading.includes(key) ? leading.indexOf(key) : leading.length);
  return fields.filter((field) => chosen.includes(field)).sort((a, b) => place(a) - place(b));
}

/** The columns that name a table's records, or else its first column that is no secret. */
function namingKeys({ graph }: Models, table: Table): readonly string[] {
  const [first] = defaultFields(graph, table);
  return graph.nodeOf(table).nameCandidates[0] ?? (first ? [first.key] : []);
}

/** Not so where a column of this table has the path for its name, or the name has a character that joins keys. */
function isFieldOf({ graph, model }: ModelView, link: Link, name: string): boolean {
  return resolveKey(graph, model.table, `${link.key}.${name}`)?.kind === 'field';
}

/** The entry of `relations` that gives this relation without guessing. A primary key goes without saying. */
function declarationOf(owner: Table, { target, steps }: Relation): RelationOptions {
  const [first, second] = steps as [Step, Step?];
  const columns = (names: readonly string[]): string | readonly string[] => (names.length === 1 ? names.join() : names);
  if (second)
    return { table: target.key, through: first.table.key, from: columns(first.far), to: columns(second.near) };
  const [isFromKey, isToKey] = [
    first.near.join() === owner.primaryKey.join(),
    first.far.join() === target.primaryKey.join(),
  ];
  return {
    table: target.key,
    ...((!isFromKey || isToKey) && { from: columns(first.near) }),
    ...((!isToKey || isFromKey) && { to: columns(first.far) }),
  };
}

interface GenericRelation {
  readonly name: string;
  readonly options: RelationOptions;
  readonly fields: readonly FieldEntry[];
}

/** The generic keys in this table, and those of other tables that point to it. */
function genericRelations(models: Models, table: Table, keys: readonly GenericKey[]): GenericRelation[] {
  const outgoing = keys
    .filter((key) => key.table === table && key.targets.size > 0)
    .map(({ name, type, id, targets }): GenericRelation => {
      const values = Object.fromEntries([...targets].map(([{ key }, value]) => [key, value]));
      const fields = [...targets.keys()].map((target) => ({ [target.name]: namingKeys(models, target) }));
      return { name, options: { generic: { type, id, targets: values } }, fields };
    });
  const incoming = keys.filter((key) => key.targets.has(table) && !models.entryOf(key.table.key)?.role);
  const taken = [...models.graph.nodeOf(table).relations, ...outgoing].map(({ name }) => name);
  const children = incoming.map(({ table: child, name, type, id, targets }): GenericRelation => {
    const isAmbiguous = taken.includes(child.name) || incoming.filter((key) => key.table === child).length > 1;
    return {
      name: isAmbiguous ? `${child.name}_by_${name}` : child.name,
      options: { table: child.key, generic: { type, id, value: targets.get(table) } },
      fields: namingKeys(models, child),
    };
  });
  return [...outgoing, ...children];
}
