import { type Criterion, criteriaIn, type FieldCriterion, type Search } from '../../query/search.js';
import type { RequestContext } from '../../service/request-context.js';
import type { ResultRow } from '../rows/projection.js';
import { namingOperators, recordsWith } from './record-lookup.js';
import { recordsBehind } from './value-labels.js';

/** For each condition whose terms are the keys of related records, those terms with the records' names in their place. */
export type TermNames = ReadonlyMap<Criterion, readonly string[]>;

/** A sentence shows only the first terms of a list, and nobody reads dozens of conditions. */
const mostTerms = 10;
const mostLookups = 20;

/** A name that the rows show already costs no statement. */
export async function termNames(ctx: RequestContext, search: Search, rows: readonly ResultRow[]): Promise<TermNames> {
  const names = new Map<Criterion, readonly string[]>();
  let lookups = 0;
  const all = [...criteriaIn(search.where)];
  // A filter is shown by its own label and term.
  const insideFilters = new Set(all.flatMap((outer) => (outer.kind === 'filter' ? [...criteriaIn(outer.part)] : [])));
  for (const criterion of all.filter((other) => !insideFilters.has(other))) {
    const part = criterion.kind === 'filter' && criterion.term !== undefined ? criterion.part : criterion;
    if (part.kind !== 'field' || part.field.kind !== 'field' || !namingOperators.includes(part.operator.name)) continue;
    const named = recordsBehind(search.view, part.field);
    const keys = part.terms.filter((term) => typeof term === 'string');
    if (!named || keys.length === 0) continue;

    const known = namesInRows(rows, part);
    const missing = keys.slice(0, mostTerms).filter((key) => !known.has(key));
    const found =
      missing.length > 0 && lookups++ < mostLookups ? await recordsWith(ctx, search.view, named, missing) : [];
    for (const { value, label } of found) known.set(value, label);
    if (keys.some((key) => known.has(key)))
      names.set(
        criterion,
        keys.map((key) => known.get(key) ?? key),
      );
  }
  return names;
}

function namesInRows(rows: readonly ResultRow[], { field: { key } }: FieldCriterion): Map<string, string> {
  return new Map(
    rows.flatMap(({ values, names = {} }) =>
      Object.hasOwn(names, key) ? [[String(values[key]), names[key] as string]] : [],
    ),
  );
}

/** For the summary: "Make: Saab", and "Artist = Queen" in place of "Artist ID = 22". */
export function withNames(criterion: Criterion, names: TermNames): Criterion {
  const terms = names.get(criterion);
  switch (criterion.kind) {
    case 'and':
    case 'or':
      return { ...criterion, parts: criterion.parts.map((part) => withNames(part, names)) };
    case 'not':
      return { ...criterion, part: withNames(criterion.part, names) };
    case 'relation':
      return { ...criterion, where: criterion.where && withNames(criterion.where, names) };
    case 'filter':
      return terms ? { ...criterion, term: terms[0] } : criterion;
    case 'field': {
      const { field } = criterion;
      if (!terms || field.kind !== 'field') return criterion;
      return {
        ...criterion,
        field: { ...field, label: withoutId(field.label), ownLabel: withoutId(field.ownLabel) },
        terms,
      };
    }
  }
}

/** The label of a foreign key, where names stand for its values. */
export function withoutId(label: string): string {
  return label.replace(/(?<=.) ID$/, '');
}
