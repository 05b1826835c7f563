import type { Knex } from 'knex';
import { writeExport } from '../export/write.js';
import { isAggregateQuery } from '../query/schemas.js';
import type { Search } from '../query/search.js';
import { locateProblems } from '../query/syntax/locate.js';
import { parseCondition } from '../query/syntax/parse.js';
import type { Registry } from '../registry/registry.js';
import { readGroups, statementOfGroups } from '../results/groups/aggregate.js';
import { builderFor } from '../results/rows/knex-builder.js';
import { answer } from '../results/rows/search-result.js';
import type { Condition } from '../schema/condition.js';
import { ConfigurationError, type Problem, SearchError } from '../schema/errors.js';
import { createRequestContext, type RequestContext } from '../service/request-context.js';
import { openService } from '../service/service.js';
import { type SearchFlags, searchOptionsOf } from './options.js';
import { formatGroups, formatTable } from './table.js';

export interface ShellSearch extends SearchFlags {
  readonly model: string;
  /** A condition in the text syntax, or nothing. */
  readonly text: string;
  readonly keywords?: string;
  readonly format: 'table' | 'json' | 'csv';
  readonly columns?: readonly string[];
  readonly groupBy?: readonly string[];
  readonly measure?: readonly string[];
  /** A condition on the groups, in the text syntax. */
  readonly having?: string;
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
  if (asked.sql) {
    const { dialect } = ctx.service.engine;
    const statement = search.grouping
      ? dialect.raw(db, await statementOfGroups(ctx, search))
      : (await builderFor(ctx, search)).builder;
    return console.log(`${statement.toQuery()};`);
  }
  if (asked.format !== 'table') return writeExport(ctx, search, asked.format, process.stdout);
  const result = search.grouping ? await readGroups(ctx, search) : await answer(ctx, search);
  console.log('totals' in result ? formatGroups(result) : formatTable(result, search.view.model));
  for (const { message } of result.warnings ?? []) console.error(message);
}

async function check(ctx: RequestContext, asked: ShellSearch): Promise<Search> {
  const { model, keywords: q, columns, sort, limit, groupBy, measure: measures } = asked;
  const texts = { where: asked.text, having: asked.having ?? '' };
  const parts = {
    model,
    q,
    columns,
    sort,
    limit,
    groupBy,
    measures,
    where: parsed(texts.where),
    having: parsed(texts.having),
  };
  const query = Object.fromEntries(Object.entries(parts).filter(([, part]) => part !== undefined));
  if (columns && isAggregateQuery(query)) {
    throw new ConfigurationError('--columns is for records. A summary shows --group-by and --measure.');
  }
  try {
    return await ctx.check(query);
  } catch (error) {
    if (!(error instanceof SearchError)) throw error;
    const placed = error.errors.map((problem): Problem => {
      const [name = '', index = 0] = problem.path;
      if (name === 'where' || name === 'having') {
        return parts[name]
          ? pointing(texts[name], locateProblems(texts[name], [problem], name)[0] as Problem)
          : problem;
      }
      const formula = problem.position && (query[name] as string[])[Number(index)];
      return formula ? { ...problem, message: `In ${formula}: ${problem.message}` } : problem;
    });
    throw new SearchError(placed);
  }
}

function parsed(text: string): Condition | undefined {
  try {
    return text.trim() ? parseCondition(text) : undefined;
  } catch (error) {
    throw error instanceof SearchError
      ? new SearchError(error.errors.map((problem) => pointing(text, problem)))
      : error;
  }
}

/** Adds to the message the place in the text that it is about. */
function pointing(text: string, { position, ...problem }: Problem): Problem {
  if (!position) return problem;
  // A syntax error names its place itself, but counts an emoji as two characters.
  const column = [...text.slice(0, position.start)].length + 1;
  return { ...problem, message: problem.message.replace(/^(At character \d+: )?/, `At character ${column}: `) };
}
