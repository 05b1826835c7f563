// The formulas that a model names in `computedFields`.

import type { FormulaCompiler } from '../../registry/computed.js';
import type { Field, Link, Use } from '../../registry/field.js';
import type { Graph } from '../../registry/graph.js';
import type { Model } from '../../registry/model.js';
import { linkOver } from '../../registry/paths.js';
import { unrestricted } from '../../registry/permissions.js';
import { type ModelView, viewOf } from '../../registry/view.js';
import type { Table } from '../../schema/table.js';
import { type QuerySettings, resolveField } from '../check-query.js';
import { nodesUnder } from '../nodes.js';
import type { Formula, FormulaAttribute } from '../search.js';
import { isNullable } from './field.js';

/** Validates named formulas under these settings. They may use every field and relation, declared or not. */
export function namedFormulas(settings: QuerySettings): FormulaCompiler<Graph> {
  return (graph, table, text) => {
    const view = wholeView(graph, table);
    const formulaIn = (timeZone: string): Formula => {
      // In parentheses, a lone key is a formula too.
      const field = resolveField(view, /^[\p{L}\p{N}_.]+$/u.test(text) ? `(${text})` : text, {
        ...settings,
        timeZone,
      }) as Field;
      return (field.sources[0].attribute as FormulaAttribute).formula;
    };
    const formula = formulaIn(settings.timeZone);
    const compiled: Omit<FormulaAttribute, 'name'> & { uses: Use[] } = {
      type: formula.type,
      nullable: isNullable(formula),
      uses: usesOf(formula),
      formula,
      formulaIn,
      depth: 0,
    };
    return compiled;
  };
}

/** A named formula inside this one has uses of its own, with paths that start at its own row. */
function usesOf(formula: Formula): Use[] {
  return nodesUnder([formula], (node) => node.kind !== 'source').filter(
    (node) => node.kind === 'source' || node.kind === 'link',
  );
}

/** The model itself is not resolved yet, since that needs the types of its formulas. */
function wholeView(graph: Graph, table: Table): ModelView {
  const { singular, plural } = graph.nodeOf(table);
  const lists = { searchFields: [], displayFields: [], keywordFields: [], filters: [], ordering: [] };
  const model: Model = {
    key: table.key,
    table,
    label: plural,
    singular,
    plural,
    configuration: {},
    open: false,
    recordPage: false,
    ...lists,
  };
  const view = viewOf(graph, model, unrestricted);
  const tableAt = (within?: Link): Table => within?.target ?? table;
  return {
    ...view,
    ...view.trusted,
    fields: (within) => tableAt(within).columns.flatMap(({ name }) => view.trusted.field(name, within) ?? []),
    links: (within) =>
      graph.nodeOf(tableAt(within)).relations.map((relation) => linkOver([...(within?.path ?? []), relation])),
  };
}
