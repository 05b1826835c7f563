import { didYouMean } from '../schema/nearest.js';
import { preferDeclared, type Relation, relationOver, type Step } from '../schema/relations.js';
import { type Catalog, columnOf, isUnique, type Table } from '../schema/table.js';
import { type ConfigurationErrorFactory, configurationErrorsFor } from './configuration-error.js';
import type { RelationOptions } from './model-search.js';

interface Declaration {
  readonly catalog: Catalog;
  readonly owner: Table;
  readonly configurationError: ConfigurationErrorFactory;
}

/** The catalog's relations, less those that the configuration renames, plus those that it declares. */
export function withDeclared(
  catalog: Catalog,
  owner: Table,
  implied: readonly Relation[],
  declared: Readonly<Record<string, RelationOptions>>,
): Relation[] {
  const renamed = new Set<Relation>();
  const added = Object.entries(declared).flatMap(([name, options]) => {
    const declaration = { catalog, owner, configurationError: configurationErrorsFor(owner, `relations.${name}`) };
    if (options.generic) return genericRelations(declaration, name, options.table, options.generic);
    const target = catalog.tables.get(options.table ?? '');
    const wanted = { ...options, table: target?.aliasOf ?? options.table };
    const matches = preferDeclared(implied.filter((relation) => fits(relation, wanted)));
    const [match] = matches;
    if (!match) return [relationOver(name, declaredSteps(declaration, options))];
    if (matches.length > 1) {
      const names = matches.map((relation) => relation.name).join(', ');
      throw declaration.configurationError(
        `it could mean several relations (${names}). Add "from" or "to" with the key's column.`,
      );
    }
    // A relation to a further model of a table stands beside the one to the table itself.
    if (target?.aliasOf)
      return [relationOver(name, [...match.steps.slice(0, -1), { ...(match.steps.at(-1) as Step), table: target }])];
    renamed.add(match);
    return [relationOver(name, match.steps, [match.name, ...match.aliases])];
  });
  return [
    ...added.map((relation): Relation => ({ ...relation, configured: true })),
    ...implied.filter((relation) => !renamed.has(relation) && !Object.hasOwn(declared, relation.name)),
  ];
}

function fits({ steps, target }: Relation, { table, through, from, to }: RelationOptions): boolean {
  const [first, second] = steps as [Step, Step?];
  const same = (given: RelationOptions['from'], columns: readonly string[]): boolean =>
    given === undefined || [given].flat().join() === columns.join();
  if (table !== undefined && table !== target.key) return false;
  if (through !== undefined)
    return !!second && first.table.key === through && same(from, first.far) && same(to, second.near);
  return second ? from === undefined && to === undefined : same(from, first.near) && same(to, first.far);
}

function declaredSteps(declaration: Declaration, { table, through, from, to }: RelationOptions): Step[] {
  const { owner, configurationError } = declaration;
  const junction = through === undefined ? undefined : tableNamed(declaration, through);
  const target = table === undefined ? undefined : tableNamed(declaration, table);
  if (!target || (junction ? !from || !to : !from && !to)) {
    throw configurationError(
      'the catalog has no such relation. Give "table", and the columns that link it as "from" and "to".',
    );
  }
  if (!junction) return [step(declaration, owner, from, target, to)];
  return [step(declaration, owner, undefined, junction, from), step(declaration, junction, to, target, undefined)];
}

function genericRelations(
  declaration: Declaration,
  name: string,
  table: string | undefined,
  { type, id, value, targets }: NonNullable<RelationOptions['generic']>,
): Relation[] {
  const { owner, configurationError } = declaration;
  if (targets ? table !== undefined : table === undefined) {
    throw configurationError('a generic relation needs either "table", or "targets" inside "generic".');
  }
  const holder = table === undefined ? owner : tableNamed(declaration, table);
  if (!columnOf(holder, type)) throw configurationError.noColumn(holder, type);
  if (!targets) {
    const generic = { side: 'far', column: type, value: String(value ?? owner.aliasOf ?? owner.key) } as const;
    return [relationOver(name, [{ ...step(declaration, owner, undefined, holder, id), many: true, generic }])];
  }
  return Object.entries(targets).map(([key, typeValue]) => {
    const target = tableNamed(declaration, key);
    const generic = { side: 'near', column: type, value: String(typeValue) } as const;
    return relationOver(`${name}.${target.name}`, [{ ...step(declaration, owner, id, target, undefined), generic }]);
  });
}

/** Columns that are not given are the table's primary key. */
function step(
  { configurationError }: Declaration,
  nearTable: Table,
  from: RelationOptions['from'],
  table: Table,
  to: RelationOptions['to'],
): Step {
  const columns = (holder: Table, given: RelationOptions['from']): readonly string[] => {
    const names = [given ?? holder.primaryKey].flat();
    if (names.length === 0)
      throw configurationError(`the table "${holder.key}" has no primary key. Register it with "primaryKey".`);
    const unknown = names.find((name) => !columnOf(holder, name));
    if (unknown !== undefined) throw configurationError.noColumn(holder, unknown);
    return names;
  };
  const [near, far] = [columns(nearTable, from), columns(table, to)];
  if (near.length !== far.length)
    throw configurationError(`(${near.join(', ')}) and (${far.join(', ')}) differ in length.`);
  return { table, near, far, many: !isUnique(table, far) };
}

function tableNamed({ catalog, configurationError }: Declaration, key: string): Table {
  const table = catalog.tables.get(key);
  if (!table) throw configurationError(`there is no table "${key}".${didYouMean(key, catalog.tables.keys())}`);
  return table;
}
