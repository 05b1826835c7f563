import { type Criterion, criteriaIn, type Search } from '../../query/search.js';
import type { RequestContext } from '../../service/request-context.js';
import { selectNamed } from '../../sql/grouping/occurrences.js';
import { runSearch } from '../prepared-search.js';
import type { ResultRow } from '../rows/projection.js';
import { namedRecord, recordsBehind } from './value-labels.js';

/** For the conditions whose term is the key of a related record, that record's name. */
export type TermNames = ReadonlyMap<Criterion, string>;

/** A foreign key is named only if the rows have its name, which costs nothing. A filter's menu must always show one. */
export async function termNames(ctx: RequestContext, search: Search, rows: readonly ResultRow[]): Promise<TermNames> {
  const names = new Map<Criterion, string>();
  for (const criterion of criteriaIn(search.where)) {
    const name = criterion.kind === 'filter' ? await lookUp(ctx, search, criterion.part) : nameIn(rows, criterion);
    if (name) names.set(criterion, name);
  }
  return names;
}

function nameIn(rows: readonly ResultRow[], criterion: Criterion): string | undefined {
  if (criterion.kind !== 'field' || criterion.operator.name !== 'eq') return undefined;
  const { key } = criterion.field;
  const row = rows.find(
    ({ values, names = {} }) => Object.hasOwn(names, key) && String(values[key]) === criterion.terms[0],
  );
  return row?.names?.[key];
}

async function lookUp(ctx: RequestContext, search: Search, part: Criterion): Promise<string | undefined> {
  if (part.kind !== 'field' || part.field.kind !== 'field') return undefined;
  const named = recordsBehind(search.view, part.field);
  const test = part.demands[0]?.[0]?.test;
  if (!named || test?.kind !== 'oneOf') return undefined;
  const [found] = await runSearch(ctx, search, { paths: [named.path] }, ({ session, lowered }) =>
    session.rows(selectNamed(lowered, named, [{ attributes: [named.key], test }], { limit: 1 })),
  );
  return found && namedRecord(found).label;
}

/** For the summary: "Make: Saab", and "Artist = Queen" in place of "Artist ID = 22". */
export function withNames(criterion: Criterion, names: TermNames): Criterion {
  const name = names.get(criterion);
  if ('parts' in criterion) return { ...criterion, parts: criterion.parts.map((part) => withNames(part, names)) };
  if (criterion.kind === 'not') return { ...criterion, part: withNames(criterion.part, names) };
  if (name && criterion.kind === 'filter' && criterion.term !== undefined) return { ...criterion, term: name };
  if (!name || criterion.kind !== 'field') return criterion;
  return { ...criterion, field: { ...criterion.field, label: withoutId(criterion.field.label) }, terms: [name] };
}

/** The label of a foreign key, where names stand for its values. */
export function withoutId(label: string): string {
  return label.replace(/(?<=.) ID$/, '');
}
