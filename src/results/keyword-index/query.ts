import type { Hit, IndexFilter } from '../../engines/keyword-engine.js';
import type { Search } from '../../query/search.js';
import type { Field } from '../../registry/field.js';
import type { RequestContext } from '../../service/request-context.js';
import { outputOf } from '../../sql/outputs.js';
import { selectRecords } from '../../sql/statements.js';
import { readMarkers, withoutMarkers } from '../highlights/markers.js';
import { marked } from '../highlights/markup.js';
import { runSearch } from '../prepared-search.js';
import { readPage } from '../rows/page.js';
import type { ResultRow } from '../rows/projection.js';
import { type CheckedIndexQuery, checkIndexQuery } from './check-query.js';
import { type Warning, warningsAbout } from './consult.js';
import { amongKeys } from './lookup.js';

/** What `queryIndex` finds. */
export interface IndexResult {
  /** The number of matches, or of groups. */
  readonly count: number;
  /** The database's records, in the index's order. */
  readonly rows: readonly (ResultRow & Omit<Hit, 'key'> & { readonly excerpts: Readonly<Record<string, string>> })[];
  /** Why matches may be missing. Empty where the result is complete. */
  readonly warnings: readonly Warning[];
}

/** A row has no `id` for a user who may not see the key, so the key is read under a name that no column has. */
const keyColumn = '';

export async function queryIndex(ctx: RequestContext, input: unknown): Promise<IndexResult> {
  const query = await checkIndexQuery(ctx, input);
  const { keywordEngine, index, search, lookup } = query;
  const vetted = await vetMatches(ctx, query);
  const found = await keywordEngine.find(index, { ...lookup, filters: vetted ? [vetted.filter] : lookup.filters });

  const keys = found.hits.map(({ key }) => key);
  const bare: Search = { ...amongKeys(search, index, keys), sort: [], count: 'none' };
  const { rows } = await readPage(ctx, { ...bare, columns: [...bare.columns, { ...index.key, key: keyColumn }] });
  const excerpts = await excerptsOf(ctx, query, bare);
  const byKey = new Map(
    rows.map(({ values: { [keyColumn]: key, ...values }, ...row }) => [String(key), { ...row, values }]),
  );
  const warnings = [...(vetted?.warnings ?? []), ...warningsAbout(found, Number.POSITIVE_INFINITY)];
  return {
    count: found.total,
    rows: found.hits.flatMap(({ key, ...hit }) => {
      const row = byKey.get(key);
      return row ? { ...row, ...hit, excerpts: excerpts.get(key) ?? {} } : [];
    }),
    warnings: [...new Map(warnings.map((warning) => [warning.code, warning])).values()],
  };
}

/** Where only the database knows which matches count, it is asked first, so that counts, groups and slices are right. */
async function vetMatches(
  ctx: RequestContext,
  { keywordEngine, model, index, search, lookup, complete }: CheckedIndexQuery,
): Promise<{ filter: IndexFilter; warnings: Warning[] } | undefined> {
  const { getDatabaseIdentity, limits } = ctx.service.settings;
  if (complete && !model.configuration.getQueryset && !getDatabaseIdentity) return undefined;
  const limit = limits.indexMatches;
  const found = await keywordEngine.find(index, { ...lookup, groupBy: undefined, offset: 0, limit });
  const candidates = amongKeys(
    search,
    index,
    found.hits.map(({ key }) => key),
  );
  const values = [...(await textsOf(ctx, candidates, [index.key])).keys()];
  return {
    filter: { kind: 'test', field: index.key, test: { kind: 'oneOf', values } },
    warnings: warningsAbout(found, limit),
  };
}

/** By the record's key and then the field's, as HTML. */
async function excerptsOf(
  ctx: RequestContext,
  { keywordEngine, index, lookup, excerpts: fields }: CheckedIndexQuery,
  search: Search,
): Promise<Map<string, Record<string, string>>> {
  if (fields.length === 0) return new Map();
  const records = await textsOf(ctx, search, [index.key, ...fields]);
  const cuts = await keywordEngine.excerpts(index, [...records.values()].flat().map(withoutMarkers), lookup.keywords);
  const html = cuts.map(readMarkers).map(({ text, spans }) => marked(text, spans));
  return new Map(
    [...records.keys()].map((key) => [key, Object.fromEntries(fields.map((field) => [field.key, html.shift() ?? '']))]),
  );
}

/** For every match, by its value of the first field, its values of the others. No display hook runs. */
function textsOf(ctx: RequestContext, search: Search, fields: readonly Field[]): Promise<Map<string, string[]>> {
  return runSearch(ctx, { ...search, sort: [], columns: [] }, {}, async ({ session, lowered, planner }) => {
    const outputs = fields.map(({ sources: [source] }) => outputOf(lowered, source));
    const rows = await session.rows(
      selectRecords(lowered, planner.forAll().plan, outputs, { conditions: [], orderBy: [] }),
    );
    return new Map(rows.map(([key, ...texts]) => [key ?? '', texts.map((text) => text ?? '')]));
  });
}
