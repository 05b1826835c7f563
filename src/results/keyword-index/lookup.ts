import type { IndexFilter, Words } from '../../engines/keyword-engine.js';
import { operatorNamed } from '../../query/operators.js';
import type { Check, Criterion, Search } from '../../query/search.js';
import type { KeywordIndex } from '../../registry/model.js';

/** An index holds words, so a keyword with no letter or digit means nothing to it. */
export function indexableWords({ keywords }: Search): Words {
  return keywords.filter(({ text }) => /[\p{L}\p{N}]/u.test(text));
}

/** The parts of the search's conditions that the index can test by itself, and whether those are all. */
export function filtersFor(index: KeywordIndex, search: Search): { filters: IndexFilter[]; complete: boolean } {
  const fromCheck = ({ source: { path, attribute }, test }: Check): IndexFilter | undefined => {
    const field = index.attributes.find(({ sources: [source] }) => source.attribute.name === attribute.name);
    if (!field || path.length > 0 || (test.kind !== 'oneOf' && test.kind !== 'range')) return undefined;
    // A boolean that MySQL keeps as a number is tested as one, but the index knows only yes and no.
    const isYesOrNo = test.kind === 'oneOf' && test.values.every((value) => /^(0|1|true|false)$/.test(value));
    if (field.type.kind === 'boolean' ? !isYesOrNo : attribute.type.kind !== field.type.kind) return undefined;
    const textual = ['text', 'enum', 'uuid'].includes(field.type.kind);
    return textual && (test.kind === 'range' || search.ignoreAccents) ? undefined : { kind: 'test', field, test };
  };
  const fromCriterion = (criterion: Criterion): IndexFilter | undefined => {
    if ('parts' in criterion) return grouped(criterion.kind, criterion.parts.map(fromCriterion));
    if (criterion.kind === 'filter') return fromCriterion(criterion.part);
    if (criterion.kind === 'not') return negated(fromCriterion(criterion.part));
    if (criterion.kind !== 'field' || criterion.field.kind === 'link') return undefined;
    const positive = grouped(
      'and',
      criterion.demands.map((checks) => grouped('or', checks.map(fromCheck))),
    );
    return criterion.operator.negates ? negated(positive) : positive;
  };
  const filters = conjunctsOf(search.where).map(fromCriterion);
  return { filters: filters.filter((filter) => filter !== undefined), complete: !filters.includes(undefined) };
}

/** The search with its keywords replaced by the keys that the index found for them. */
export function amongKeys(search: Search, { key: field }: KeywordIndex, keys: readonly string[]): Search {
  const check: Check = { source: field.sources[0], test: { kind: 'oneOf', values: keys } };
  const among: Criterion = {
    kind: 'field',
    field,
    operator: operatorNamed('in'),
    terms: [],
    demands: [[check]],
    at: [],
  };
  return { ...search, keywords: [], where: { kind: 'and', parts: [among, ...conjunctsOf(search.where)] } };
}

function conjunctsOf(criterion: Criterion | undefined): Criterion[] {
  if (!criterion) return [];
  return criterion.kind === 'and' ? criterion.parts.flatMap(conjunctsOf) : [criterion];
}

function grouped(kind: 'and' | 'or', parts: readonly (IndexFilter | undefined)[]): IndexFilter | undefined {
  return parts.every((part) => part !== undefined) ? { kind, parts } : undefined;
}

function negated(part: IndexFilter | undefined): IndexFilter | undefined {
  return part && { kind: 'not', part };
}
