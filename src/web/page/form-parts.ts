// What the form asks the server while it is being edited. Each part takes `model`, and its own request as JSON in `ask`.

import type { z } from 'zod';
import { validated } from '../../query/schemas.js';
import type { ModelView } from '../../registry/view.js';
import { unmatchedValues } from '../../results/hints/unmatched.js';
import { SearchError, searchError } from '../../schema/errors.js';
import { type DescribedFormula, describeFormula, formulaRequestSchema } from './picker/describe-formula.js';
import { type FoundFields, fieldSearchSchema, findFields } from './picker/find-fields.js';
import { draftContextFor } from './request/page-query.js';
import { oneNamed } from './request/parameters.js';
import { typingLocaleOf } from './request/typing-locale.js';
import type { PageRun } from './run.js';

/** For each list of values that has some, those that match nothing. */
export interface UnmatchedPart {
  readonly lists: readonly { readonly node?: string; readonly values: readonly string[] }[];
}

interface Checked {
  readonly pageRun: PageRun;
}

export const formParts = {
  async fields({ pageRun }: Checked): Promise<FoundFields> {
    return findFields(pageRun.mount, pageRun.ctx, viewOf(pageRun), asked(fieldSearchSchema, pageRun));
  },

  formula({ pageRun }: Checked): Promise<DescribedFormula> {
    const { mount, ctx } = pageRun;
    const draftContext = draftContextFor(mount, ctx, viewOf(pageRun), typingLocaleOf(pageRun));
    return describeFormula(mount, draftContext, asked(formulaRequestSchema, pageRun));
  },

  /** It takes the whole search, and no `ask`. */
  async unmatched({ pageRun: { ctx, search, pageQuery } }: Checked): Promise<UnmatchedPart> {
    const lists = search ? await unmatchedValues(ctx, search) : [];
    return { lists: lists.map(({ path, values }) => ({ node: pageQuery?.conditions.nodeAt(path), values })) };
  },
};

function viewOf({ view, problems, mount }: PageRun): ModelView {
  if (view) return view;
  const [{ code = 'invalid_query', message } = { message: mount.messages['error.noModel'] }] = problems;
  throw searchError(code, ['model'], message);
}

function asked<Shape extends z.ZodObject>(shape: Shape, { parameters }: PageRun): z.output<Shape> {
  try {
    return validated(shape, JSON.parse(oneNamed(parameters, 'ask')));
  } catch (error) {
    if (error instanceof SearchError) throw error;
    throw searchError('invalid_query', ['ask'], 'The parameter "ask" must hold a JSON object.', error);
  }
}
