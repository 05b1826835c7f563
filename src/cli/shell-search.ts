import type { Knex } from 'knex';
import { writeExport } from '../export/write.js';
import type { Search } from '../query/search.js';
import { locateProblems } from '../query/syntax/locate.js';
import { parseCondition } from '../query/syntax/parse.js';
import type { Registry } from '../registry/registry.js';
import { builderFor } from '../results/rows/knex-builder.js';
import { answer } from '../results/rows/search-result.js';
import { ConfigurationError, type Problem, SearchError } from '../schema/errors.js';
import { createRequestContext, type RequestContext } from '../service/request-context.js';
import { openService } from '../service/service.js';
import { type SearchFlags, searchOptionsOf } from './options.js';
import { formatTable } from './table.js';

export interface ShellSearch extends SearchFlags {
  readonly model: string;
  /** A condition in the text syntax, or nothing. */
  readonly text: string;
  readonly keywords?: string;
  readonly format: 'table' | 'json' | 'csv';
  readonly columns?: readonly string[];
  readonly sort?: readonly string[];
  readonly limit?: number;
  readonly sql?: boolean;
}

export async function printSearch(db: Knex, registry: Registry, asked: ShellSearch): Promise<void> {
  if (asked.limit !== undefined && (asked.format !== 'table' || asked.sql)) {
    throw new ConfigurationError('--limit is for the table. JSON, CSV and SQL cover every match.');
  }
  const ctx = await createRequestContext(await openService({ db, registry, ...searchOptionsOf(asked) }), {});
  const search = await check(ctx, asked);
  if (asked.sql) return console.log(`${(await builderFor(ctx, search)).builder.toQuery()};`);
  if (asked.format !== 'table') return writeExport(ctx, search, asked.format, process.stdout);
  const result = await answer(ctx, search);
  console.log(formatTable(result, search.view.model));
  for (const { message } of result.warnings ?? []) console.error(message);
}

async function check(
  ctx: RequestContext,
  { model, text, keywords, columns, sort, limit }: ShellSearch,
): Promise<Search> {
  const where = await pointingInto(text, async () => (text.trim() ? parseCondition(text) : undefined));
  const locate = (problems: readonly Problem[]): readonly Problem[] =>
    where ? locateProblems(text, problems) : problems;
  return pointingInto(text, () => ctx.check({ model, where, q: keywords, columns, sort, limit }), locate);
}

/** Adds to each message the place in the text that it is about. */
async function pointingInto<T>(
  text: string,
  work: () => Promise<T>,
  locate = (problems: readonly Problem[]): readonly Problem[] => problems,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof SearchError)) throw error;
    const placed = locate(error.errors).map(({ position, ...problem }) => {
      if (!position) return problem;
      // A syntax error names its place itself, but counts an emoji as two characters.
      const column = [...text.slice(0, position.start)].length + 1;
      return { ...problem, message: problem.message.replace(/^(At character \d+: )?/, `At character ${column}: `) };
    });
    throw new SearchError(placed);
  }
}
