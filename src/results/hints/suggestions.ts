import type { Cells } from '../../engines/session.js';
import { everyRecord } from '../../query/check-query.js';
import type { QueryLimits } from '../../query/limits.js';
import { t } from '../../query/messages.js';
import { foldText } from '../../query/same-text.js';
import type { ValueTest } from '../../query/search.js';
import { textError } from '../../query/terms.js';
import { type TypedSources, typedSourcesOf } from '../../query/typed-sources.js';
import type { QueryWords } from '../../query/words.js';
import type { Choice, Field, Link } from '../../registry/field.js';
import type { Filter } from '../../registry/model.js';
import type { ModelView } from '../../registry/view.js';
import { searchError } from '../../schema/errors.js';
import type { RequestContext } from '../../service/request-context.js';
import type { Sql } from '../../sql/fragment.js';
import { type Looking, type Named, selectNamed, selectOccurring } from '../../sql/grouping/occurrences.js';
import type { LoweredSearch } from '../../sql/statements.js';
import { fold } from '../highlights/spans.js';
import { labelOf, namedRecord, recordsBehind } from '../names/value-labels.js';
import { runSearch } from '../prepared-search.js';
import { decoderFor } from '../rows/decode.js';

export interface SuggestionRequest {
  /** What has been typed so far. */
  readonly term: string;
  readonly limit: number;
  readonly words: QueryWords;
}

type Place = 'start' | 'anywhere';

/** One place to find suggestions in. */
interface SuggestionSource {
  select(lowered: LoweredSearch, place: Place, looking: Looking): Sql;
  choiceOf(cells: Cells): Choice;
  /** How many matching rows this result stands for. */
  weightOf(cells: Cells): number;
}

/** Matching rows that the first look takes in. A common term is done after these, however large the table. */
const window = 2000;
/** Milliseconds for the second look, at all rows. */
const fullLookTime = 150;
const mostWords = 8;

/** Values in the records that this user may see. Those that start with the term come first, then the more frequent. */
export async function suggest(
  ctx: RequestContext,
  view: ModelView,
  subject: Field | Link | Filter,
  request: SuggestionRequest,
): Promise<Choice[]> {
  const { settings } = ctx.service;
  const term = checkedTerm(request, settings.limits);
  const { limit } = request;
  if (subject.kind === 'prepared') return (subject.choices ?? []).filter(labelHas(term)).slice(0, limit);
  const field = subject.kind === 'exact' ? subject.field : subject;
  if (field.kind !== 'field' || field.type.kind === 'binary' || field.type.kind === 'tsvector') return [];

  const named = recordsBehind(view, field);
  const sources = named
    ? [recordSource(named, term)]
    : typedSourcesOf(field).map((typedSources) => valueSource(field, typedSources, { ...request, term }));
  const paths = named ? [named.path] : field.sources.map(({ path }) => path);
  const startsWithTerm = ({ label }: Choice): boolean => plain(label).startsWith(plain(term));

  const found = await runSearch(ctx, everyRecord(view, settings), { paths }, async ({ session, lowered }) => {
    const choices: Choice[] = [];
    let unfinished: SuggestionSource | undefined;
    for (const source of sources) {
      const rows = await session.rows(source.select(lowered, 'anywhere', { limit: window, window }));
      choices.push(...rows.map(source.choiceOf));
      if (rows.reduce((sum, cells) => sum + source.weightOf(cells), 0) >= window) unfinished ??= source;
    }
    if (!unfinished || choices.filter(startsWithTerm).length >= limit) return choices;
    // The first rows may all be alike, as in a table that was loaded in order.
    const more = await session.rowsWithin(unfinished.select(lowered, 'start', { limit }), fullLookTime);
    return [...(more ?? []).map(unfinished.choiceOf), ...choices];
  });
  const usable = found.filter(({ value }) => value.trim() !== '' && value.length <= settings.limits.termLength);
  const distinct = [
    ...new Map(usable.map((choice) => [named ? choice.value : foldText(choice.value), choice])).values(),
  ];
  return distinct.sort((a, b) => Number(startsWithTerm(b)) - Number(startsWithTerm(a))).slice(0, limit);
}

function checkedTerm({ term, limit }: SuggestionRequest, { termLength, pageSize }: QueryLimits): string {
  if (limit > pageSize) throw searchError('too_large', ['limit'], `There can be at most ${pageSize} suggestions.`);
  if (term.length > termLength) throw searchError('too_large', ['term'], t('query.termTooLong', { limit: termLength }));
  const fault = textError(term);
  if (fault) throw searchError('invalid_value', ['term'], fault);
  return term.normalize('NFC').trimStart();
}

function valueSource(field: Field, typedSources: TypedSources, { term, words }: SuggestionRequest): SuggestionSource {
  const decode = decoderFor(typedSources.type);
  const truths = [true, false].map((value) => ({ value: String(value), label: labelOf(value, field, words) }));
  const labelled = typedSources.type.kind === 'boolean' ? truths : field.choices;
  const testFor = (place: Place): ValueTest => {
    if (labelled) return { kind: 'oneOf', values: labelled.filter(labelHas(term)).map(({ value }) => value) };
    return term ? { kind: 'text', place, text: term } : { kind: 'present' };
  };
  return {
    select: (lowered, place, looking) => selectOccurring(lowered, typedSources, testFor(place), looking),
    choiceOf([text = null]) {
      const value = decode(text);
      return { value: String(value), label: labelOf(value, field, words) };
    },
    weightOf: ([, count]) => Number(count),
  };
}

/** Each word may stand in another column, as in "Ada Byron". */
function recordSource(named: Named, term: string): SuggestionSource {
  const attributes = [...named.names, named.key];
  const texts = term.split(/\s+/).filter(Boolean).slice(0, mostWords);
  return {
    select(lowered, place, looking) {
      const demands = texts.map((text, index) => ({
        attributes,
        test: { kind: 'text', place: index === 0 ? place : 'anywhere', text } as const,
      }));
      return selectNamed(lowered, named, demands, looking);
    },
    choiceOf: namedRecord,
    weightOf: () => 1,
  };
}

function labelHas(term: string): (choice: Choice) => boolean {
  return ({ value, label }) => [value, label].some((text) => plain(text).includes(plain(term)));
}

function plain(text: string): string {
  return fold(text, { ignoreCase: true, ignoreAccents: true });
}
