// The one walk over a validated search. `walk.ts` walks a query as it is written.

import type { Field, Link, Method, Source } from '../registry/field.js';
import type { Path } from '../schema/relations.js';
import { type Criterion, type Formula, type Grouping, isFormula, type Search } from './search.js';

/** Whatever a search is made of, down to the values that it reads. */
export type SearchNode = Criterion | Formula | Link | ({ readonly kind: 'source' } & Source);

/** Every condition, formula, relation and value of a search, with all that lies inside each. */
export function nodesIn(search: Search): SearchNode[] {
  return nodesUnder(rootsOf(search));
}

/** These nodes, and all inside those that `enters` allows. */
export function nodesUnder(
  roots: readonly SearchNode[],
  enters: (node: SearchNode) => boolean = () => true,
): SearchNode[] {
  const nodes = [...roots];
  for (const node of nodes) if (enters(node)) nodes.push(...childrenOf(node));
  return nodes;
}

/** Every path on which a search can read a row. */
export function pathsIn(search: Search): Path[] {
  return nodesIn(search).flatMap((node) => ('path' in node ? [node.path] : []));
}

/** The compiler demands an entry for every property, so that no new one is overlooked. */
function rootsOf({ view, where, keywords, ranks, sort, columns, facets, histograms, grouping }: Search): SearchNode[] {
  const ofGrouping: Record<keyof Grouping, readonly SearchNode[]> | undefined = grouping && {
    keys: grouping.keys.flatMap(nodesOf),
    computed: grouping.computed.flatMap(nodesOf),
    having: present(grouping.having),
    measures: [],
    sort: [],
  };
  const roots: Record<keyof Search, readonly SearchNode[]> = {
    view: view.ordering.flatMap(({ field }) => nodesOf(field)),
    where: present(where),
    keywords: keywords.length > 0 ? view.keywordFields.flatMap(({ field }) => nodesOf(field)) : [],
    ranks: ranks ? nodesOf(ranks.key) : [],
    sort: sort.flatMap(({ field }) => nodesOf(field)),
    columns: columns.flatMap(nodesOf),
    facets: facets.flatMap(nodesOf),
    histograms: histograms.flatMap(nodesOf),
    grouping: Object.values(ofGrouping ?? {}).flat(),
    limit: [],
    cursor: [],
    count: [],
    timeZone: [],
    ignoreAccents: [],
  };
  return Object.values(roots).flat();
}

function childrenOf(node: SearchNode): readonly SearchNode[] {
  switch (node.kind) {
    case 'and':
    case 'or':
      return node.parts;
    case 'not':
    case 'filter':
      return [node.part];
    case 'field':
      return [node.field, ...node.terms.filter((term) => typeof term === 'object')].flatMap(nodesOf);
    case 'relation':
      return present(node.link, node.where);
    case 'value':
      return nodesOf(node.field);
    case 'arithmetic':
      return [node.left, node.right];
    case 'part':
      return [node.of];
    case 'aggregate':
      return present(node.link, node.of, node.where);
    case 'source':
      return isFormula(node.attribute) ? [node.attribute.formula] : [];
    case 'number':
    case 'link':
      return [];
  }
}

function nodesOf(item: Field | Link | Method): SearchNode[] {
  if (item.kind === 'method') return [];
  return item.kind === 'link' ? [item] : item.sources.map((source) => ({ kind: 'source', ...source }));
}

function present(...nodes: (SearchNode | undefined)[]): SearchNode[] {
  return nodes.filter((node) => node !== undefined);
}
