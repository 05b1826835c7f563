import type { Cells } from '../engines/engine.js';
import { everyRecord } from '../query/check-query.js';
import type { QueryLimits } from '../query/limits.js';
import type { ValueTest } from '../query/search.js';
import { textFault } from '../query/terms.js';
import type { QueryWords } from '../query/words.js';
import type { Choice, Field, Filter, Link } from '../registry/model.js';
import type { ModelView } from '../registry/view.js';
import { refusal } from '../schema/errors.js';
import type { Sql } from '../sql/fragment.js';
import { type Looking, type Named, selectNamed, selectOccurring } from '../sql/grouping/occurrences.js';
import { type Strand, strandsOf } from '../sql/grouping/values.js';
import type { Lowered } from '../sql/statements.js';
import { fold } from './highlights/spans.js';
import { runSearch } from './running.js';
import { labelOf, namedRecord, recordsBehind } from './value-labels.js';
import { decoderFor } from './values.js';
import type { Visit } from './visit.js';

export interface Asking {
  /** What has been typed so far. */
  readonly term: string;
  readonly limit: number;
  readonly words: QueryWords;
}

type Place = 'start' | 'anywhere';

/** One place to find suggestions in. */
interface Well {
  select(lowered: Lowered, place: Place, looking: Looking): Sql;
  choiceOf(cells: Cells): Choice;
  /** How many matching rows this result stands for. */
  weightOf(cells: Cells): number;
}

/** Matching rows that the first look takes in. A common term is done after these, however large the table. */
const window = 2000;
/** Milliseconds for the second look, at all rows. */
const patience = 150;
const mostWords = 8;

/** Values in the records that this user may see. Those that start with the term come first, then the more frequent. */
export async function suggest(
  visit: Visit,
  view: ModelView,
  subject: Field | Link | Filter,
  asking: Asking,
): Promise<Choice[]> {
  const { settings } = visit.service;
  const term = checkedTerm(asking, settings.limits);
  const { limit } = asking;
  if (subject.kind === 'prepared') return (subject.choices ?? []).filter(labelHas(term)).slice(0, limit);
  const field = subject.kind === 'exact' ? subject.field : subject;
  if (field.kind !== 'field' || field.type.kind === 'binary' || field.type.kind === 'tsvector') return [];

  const named = recordsBehind(view, field);
  const wells = named
    ? [recordWell(named, term)]
    : strandsOf(field).map((strand) => valueWell(field, strand, { ...asking, term }));
  const paths = named ? [named.path] : field.sources.map(({ path }) => path);
  const leads = ({ label }: Choice): boolean => plain(label).startsWith(plain(term));

  const found = await runSearch(visit, everyRecord(view, settings), { paths }, async ({ session, lowered }) => {
    const choices: Choice[] = [];
    let unfinished: Well | undefined;
    for (const well of wells) {
      const rows = await session.rows(well.select(lowered, 'anywhere', { limit: window, window }));
      choices.push(...rows.map(well.choiceOf));
      if (rows.reduce((sum, cells) => sum + well.weightOf(cells), 0) >= window) unfinished ??= well;
    }
    if (!unfinished || choices.filter(leads).length >= limit) return choices;
    // The first rows may all be alike, as in a table that was loaded in order.
    const more = await session.rowsWithin(unfinished.select(lowered, 'start', { limit }), patience);
    return [...(more ?? []).map(unfinished.choiceOf), ...choices];
  });
  const usable = found.filter(({ value }) => value.trim() !== '' && value.length <= settings.limits.termLength);
  const distinct = [
    ...new Map(usable.map((choice) => [named ? choice.value : choice.value.toLowerCase(), choice])).values(),
  ];
  return distinct.sort((a, b) => Number(leads(b)) - Number(leads(a))).slice(0, limit);
}

function checkedTerm({ term, limit }: Asking, { termLength, pageSize }: QueryLimits): string {
  if (limit > pageSize) throw refusal('too_large', ['limit'], `There can be at most ${pageSize} suggestions.`);
  if (term.length > termLength)
    throw refusal('too_large', ['term'], `A term can have at most ${termLength} characters.`);
  const fault = textFault(term);
  if (fault) throw refusal('invalid_value', ['term'], fault);
  return term.normalize('NFC').trimStart();
}

function valueWell(field: Field, strand: Strand, { term, words }: Asking): Well {
  const decode = decoderFor(strand.type);
  const truths = [true, false].map((value) => ({ value: String(value), label: labelOf(value, field, words) }));
  const labelled = strand.type.kind === 'boolean' ? truths : field.choices;
  const testFor = (place: Place): ValueTest => {
    if (labelled) return { kind: 'oneOf', values: labelled.filter(labelHas(term)).map(({ value }) => value) };
    return term ? { kind: 'text', place, text: term } : { kind: 'present' };
  };
  return {
    select: (lowered, place, looking) => selectOccurring(lowered, strand, testFor(place), looking),
    choiceOf([text = null]) {
      const value = decode(text);
      return { value: String(value), label: labelOf(value, field, words) };
    },
    weightOf: ([, count]) => Number(count),
  };
}

/** Each word may stand in another column, as in "Ada Byron". */
function recordWell(named: Named, term: string): Well {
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
