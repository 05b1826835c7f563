import { z } from 'zod';
import { parseFormula } from '../../../query/syntax/parse.js';
import { printFormula } from '../../../query/syntax/print.js';
import { SearchError } from '../../../schema/errors.js';
import { aggregateNames } from '../../../schema/formula.js';
import { aggregateIn } from '../../api/aggregate-rows.js';
import { fieldChoice } from '../../api/field-choice.js';
import { type FieldScope, fieldScope } from '../../api/field-scope.js';
import type { FieldChoice } from '../../api/menu-schemas.js';
import { draftSchema, pruned } from '../draft/draft.js';
import { type DraftContext, formulaFrom, type PageProblem } from '../draft/from-draft.js';
import { settleTerms } from '../draft/settle.js';
import type { PageMount } from '../mount.js';

export const formulaRequestSchema = z.object({
  /** The relation of the condition that the formula stands in. */
  relation: z.string().default(''),
  /** Whether it is a measure of a summary. */
  measure: z.boolean().default(false),
  text: z.string().default(''),
  /** Puts the text inside an aggregate, to whose relation it is then relative. */
  aggregate: z.object({ name: z.enum(aggregateNames), relation: z.string() }).optional(),
  /** Narrows the rows of the aggregate that the whole is. */
  where: draftSchema.optional(),
});
export type FormulaRequest = z.input<typeof formulaRequestSchema>;

/** A formula that can be used, or what is wrong with it. A problem's `position` is one in the request's `text`. */
export interface DescribedFormula {
  readonly choice?: FieldChoice;
  /** For an aggregate, the relation that it runs over and the name of those rows. */
  readonly rows?: { readonly value: string; readonly label: string };
  readonly problems: readonly PageProblem[];
}

/** Puts together, checks and labels a formula that is being made by clicking or typing. */
export async function describeFormula(
  mount: PageMount,
  draftContext: DraftContext,
  request: z.output<typeof formulaRequestSchema>,
): Promise<DescribedFormula> {
  const { ctx, problems } = draftContext;
  const scope = fieldScope(mount, ctx, draftContext.scope.view, request.relation, request.measure);
  const perRow = fieldScope(mount, ctx, scope.view, request.relation);
  let text = request.text;
  try {
    if (request.aggregate) text = aggregated(perRow, text, request.aggregate);
    const rows = aggregateIn(perRow, text);
    if (rows && request.where) {
      const where = pruned(request.where);
      await settleTerms({ ...draftContext, scope: rows.scope }, where);
      text = formulaFrom(draftContext, text, where, perRow);
    }
    if (problems.length > 0) return { problems };
    const choice = { ...fieldChoice(scope, scope.requireField(text)), value: text };
    return { choice, rows: rows && { value: rows.syntax.relation ?? '', label: rows.plural }, problems };
  } catch (error) {
    if (!(error instanceof SearchError)) throw error;
    return {
      problems: error.errors.map((problem) => (text === request.text ? problem : { ...problem, position: undefined })),
    };
  }
}

function aggregated(
  scope: FieldScope,
  text: string,
  { name, relation }: NonNullable<FormulaRequest['aggregate']>,
): string {
  // Checked on its own first, so that a mistake has its place in what was typed.
  if (name !== 'count') (relation ? scope.inside(scope.requireLink(relation)) : scope).requireField(text);
  const of = name === 'count' ? undefined : parseFormula(text).value;
  return printFormula({ kind: 'aggregate', function: name, relation: relation || undefined, of });
}
