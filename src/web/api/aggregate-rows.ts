import { parseFormula } from '../../query/syntax/parse.js';
import { mayBeFormula } from '../../query/syntax/spelling.js';
import { SearchError } from '../../schema/errors.js';
import type { AggregateSyntax } from '../../schema/formula.js';
import type { FieldScope } from './field-scope.js';

/** A formula that is one aggregate, whose rows "only where…" can narrow. */
export interface AggregateRows {
  readonly syntax: AggregateSyntax;
  /** What the keys of its `where` are relative to. */
  readonly scope: FieldScope;
  /** The name of its rows, such as "invoices". */
  readonly plural: string;
}

/** `undefined` for a field, for any other formula, and for a text with a mistake. */
export function aggregateIn(scope: FieldScope, text: string): AggregateRows | undefined {
  const { view, ids, within } = scope;
  if (!mayBeFormula(text) || view.field(ids.reveal(text), within)) return undefined;
  try {
    const syntax = parseFormula(text).value;
    if (syntax.kind !== 'aggregate') return undefined;
    if (syntax.relation === undefined) return { syntax, scope, plural: (within ?? view.model).plural };
    const link = scope.link(syntax.relation);
    return link && { syntax, scope: scope.inside(link), plural: link.plural };
  } catch (error) {
    if (error instanceof SearchError) return undefined;
    throw error;
  }
}
