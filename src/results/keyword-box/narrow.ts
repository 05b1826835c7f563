import type { Knex } from 'knex';
import type { Engine } from '../../engines/engine.js';
import { engineFor } from '../../engines/index.js';
import type { Keyword } from '../../query/keywords.js';
import { phoneNumbersIn, phoneTests } from '../../query/phone-numbers.js';
import type { ValueTest } from '../../query/search.js';
import { testsFor } from '../../query/type-tests.js';
import { readKeywordField } from '../../registry/keyword-fields.js';
import type { KeywordField } from '../../registry/model.js';
import type { FulltextOptions } from '../../registry/model-search.js';
import { defaultLanguage } from '../../registry/resolve.js';
import type { ColumnType } from '../../schema/column-type.js';
import { ConfigurationError } from '../../schema/errors.js';
import { defaultLimits } from '../../service/limits.js';
import { allOf, anyOf, type Sql, sql } from '../../sql/fragment.js';
import { isUnspaced } from '../../sql/literal-words.js';
import { fullTextUse, wantedWords } from '../../sql/lower-keywords.js';
import { asPhrase, type TermAnalysis } from '../../sql/lower-tests.js';
import { columnIn, documentIn, encloseConditions } from './columns.js';

export interface NarrowingOptions {
  /** The Knex instance that the builder came from. */
  readonly db: Knex;
  /** Columns of the builder, `name` or `alias.name`, each plain or written `^starts`, `=equals`, `@full text` or `/pattern/`. */
  readonly fields?: readonly string[];
  /** Columns of the builder's own table to match as one text and rank by. */
  readonly fulltext?: Omit<FulltextOptions, 'language'>;
  /** Of full text. By default `english`. */
  readonly language?: string;
  /** Whether `Bjork` finds `Björk`. On PostgreSQL that needs the extension `unaccent`. By default false. */
  readonly ignoreAccents?: boolean;
}

const engines = new WeakMap<Knex, Promise<Engine>>();

/** Narrows the builder to the rows that have every keyword, and with `fulltext` adds their rank to its order. */
export async function narrowByKeywords(
  builder: Knex.QueryBuilder,
  keywords: readonly Keyword[],
  { db, fields = [], fulltext, language = defaultLanguage, ...options }: NarrowingOptions,
): Promise<void> {
  if (fields.length === 0 && !fulltext) throw new ConfigurationError('A keyword search needs "fields" or "fulltext".');
  if (keywords.length === 0) return;
  const engine = await engineOf(db);
  const { dialect, catalog } = engine;
  const folding = { ignoreAccents: catalog.features.has('accents') && options.ignoreAccents === true };
  const columns = fields
    .map(readKeywordField)
    .map(({ key, match }) => ({ key, match, operand: columnIn(engine, builder, key) }));
  const whole = fulltext && documentIn(engine, builder, { ...fulltext, language });
  const uses = (form: KeywordField['match']): boolean => columns.some(({ match }) => match === form);
  const termAnalysis = await analyzeKeywords(engine, keywords, {
    patterns: uses('matches'),
    language: whole || uses('search') ? language : undefined,
  });

  const phones = phoneNumbersIn(keywords);
  const conditions = keywords.flatMap((keyword, index): Sql[] => {
    const { text, excluded } = keyword;
    const use = isUnspaced(text) ? 'substring' : fullTextUse(keyword, keywords, termAnalysis);
    if (use === 'dropped') return [];
    const literally: ValueTest = { kind: 'text', place: 'anywhere', text };
    const asWords = (test: ValueTest): ValueTest[] =>
      use === 'words' ? [test] : use === 'substring' ? [literally] : [];
    const testsOf = (match: KeywordField['match'], type: ColumnType, key: string): ValueTest[] => {
      if (match === 'search') return asWords({ kind: 'words', text: asPhrase(keyword), language });
      if (match === 'matches' && termAnalysis.brokenPatterns.has(text)) return [literally];
      const tests = testsFor(type, match, [text], undefined, { language, timeZone: 'UTC', now: new Date() });
      const asPhone = match === 'contains' && type.kind === 'text' ? phoneTests(phones[index], key) : [];
      return [...(Array.isArray(tests) ? tests : []), ...asPhone];
    };
    const parts = columns.flatMap(({ key, match, operand }) =>
      testsOf(match, operand.type, key).map((test) => dialect.test(operand, test, folding)),
    );
    if (whole && use === 'words') parts.push(dialect.hasWords(whole.row, whole.document, text, folding));
    else if (whole && use === 'substring') {
      for (const { field } of whole.document.parts) {
        const value = dialect.value(whole.row, field.sources[0].attribute);
        parts.push(dialect.test({ value, type: field.type }, literally, folding));
      }
    }
    return [excluded ? sql`(${anyOf(parts)}) IS NOT TRUE` : anyOf(parts)];
  });
  const texts = wantedWords({ keywords }, termAnalysis);
  const rank = whole && texts.length > 0 ? dialect.rank(whole.row, whole.document, texts, folding) : undefined;
  apply(engine, builder, allOf(conditions), rank);
}

/** The same for a query in the database's own full-text syntax. */
export async function narrowByRawQuery(
  builder: Knex.QueryBuilder,
  query: string,
  { db, fulltext, language }: NarrowingOptions,
): Promise<void> {
  const engine = await engineOf(db);
  const { lexicon } = engine.dialect;
  if (!fulltext) throw new ConfigurationError('A raw query needs the option "fulltext".');
  if (!lexicon.rawQuery) throw new ConfigurationError('This database takes no raw full-text query.');
  const { row, document } = documentIn(engine, builder, { ...fulltext, language });
  const { matches, rank } = lexicon.rawQuery(row, document, query);
  apply(engine, builder, matches, rank);
}

export function narrowToNothing(builder: Knex.QueryBuilder): void {
  encloseConditions(builder);
  builder.whereRaw('FALSE');
}

function apply({ db, dialect }: Engine, builder: Knex.QueryBuilder, condition: Sql, rank?: Sql): void {
  encloseConditions(builder);
  builder.where(dialect.raw(db, sql`(${condition})`));
  if (rank) builder.orderByRaw('? DESC', [dialect.raw(db, rank)]);
}

/** The catalog is read once for each Knex instance. */
function engineOf(db: Knex): Promise<Engine> {
  const known = engines.get(db);
  if (known) return known;
  const opening = engineFor(db);
  if (db) engines.set(db, opening);
  opening.catch(() => engines.delete(db));
  return opening;
}

async function analyzeKeywords(
  engine: Engine,
  keywords: readonly Keyword[],
  { patterns, language }: { patterns: boolean; language?: string },
): Promise<TermAnalysis> {
  const brokenPatterns = new Set<string>();
  if (!patterns && !language) return { brokenPatterns, stopWords: new Set() };
  return engine.read({ timeout: defaultLimits.timeout }, async (session) => {
    for (const { text } of patterns ? keywords : []) if (await session.patternError(text)) brokenPatterns.add(text);
    return {
      brokenPatterns,
      stopWords: language ? await session.stopWords(keywords.map(asPhrase), language) : new Set(),
    };
  });
}
