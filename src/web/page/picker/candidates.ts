// Everything that the picker could offer, in a form that is cheap to make and to compare with typed words.

import type { Link } from '../../../registry/field.js';
import { linkOver } from '../../../registry/paths.js';
import type { ModelView } from '../../../registry/view.js';
import type { Relation } from '../../../schema/relations.js';
import type { Messages } from '../../messages/index.js';
import { type AggregateOffer, aggregateOfferNames, aggregateOffers, type Purpose } from './purposes.js';
import { type Findable, type Words, wordsIn } from './ranking.js';
import { distanceOf, reachableLinks } from './reach.js';
import { type FieldOutline, outlinesIn } from './reached-fields.js';

/** A field, a related list or an aggregate. `link` is the relation that it lies behind, or is about. */
export type Candidate = Findable & { readonly link?: Link } & (
    | { readonly kind: 'field'; readonly key: string }
    | { readonly kind: 'aggregate'; readonly offer: AggregateOffer; readonly key: string }
    | { readonly kind: 'any' | 'count' }
  );

export interface CandidateRequest {
  readonly view: ModelView;
  readonly messages: Messages;
  readonly purpose: Purpose;
  readonly typed: Words;
  /** The relation of the condition that the picker was opened in. */
  readonly within?: Link;
  /** Only what lies behind this relation. */
  readonly under?: Link;
  /** Only aggregates of this kind. */
  readonly aggregate?: AggregateOffer;
}

/** In the unit of `distanceOf`, by how much each is less often meant than an ordinary field. */
const rarity = {
  primaryKey: 0.5,
  opaque: 3,
  list: 0.3,
  count: 0.6,
  aggregate: 1,
  ofParents: 2,
  junction: 2,
  keyForName: 2,
};
/** What `Findable.costUnnamed` is for the fields that name a record: "make" may well mean the make's name. */
const costOfName = 1;
const mostCandidates = 40_000;
const shortestFunctionWord = 3;

export function candidatesFor(request: CandidateRequest): Candidate[] {
  const { view, within, under = within, typed } = request;
  const outlinesBehind = outlinesIn(view);
  const offers = offersFor(request);
  const isNamed = ({ singular }: Link): boolean => wordsIn(singular).some((word) => typed.includes(word));
  const candidates: Candidate[] = [];
  for (const link of [under, ...reachableLinks(view, request, isNamed)]) {
    if (candidates.length > mostCandidates) break;
    const outlines = outlinesBehind(link);
    const place = placeOf(request, link, outlines);
    if (!request.aggregate) candidates.push(...fieldsAt(request, place, outlines), ...listsAt(request, place));
    candidates.push(...aggregatesAt(request, place, outlines, offers));
  }
  return candidates;
}

/** The end of a path from where the picker was opened. */
interface Place {
  readonly link?: Link;
  readonly path: readonly Relation[];
  readonly context: Words;
  readonly cost: number;
  /** Whether it has several rows for one record. */
  readonly many: boolean;
}

function placeOf({ view, within }: CandidateRequest, link: Link | undefined, outlines: readonly FieldOutline[]): Place {
  const path = link?.path.slice(within?.path.length ?? 0) ?? [];
  const context = path.flatMap((relation) => namesOf(view, relation).flat());
  const isJunction = path.length > 0 && outlines.length > 1 && outlines.every(({ role }) => role === 'foreignKey');
  return {
    link,
    path,
    context,
    cost: distanceOf(path) + (isJunction ? rarity.junction : 0),
    many: path.some(({ many }) => many),
  };
}

const relationNames = new WeakMap<Relation, Words[]>();

/** A relation goes by its label, its key and its table's name: Manager, `reports_to`, employee. */
function namesOf({ graph }: ModelView, relation: Relation): Words[] {
  const names =
    relationNames.get(relation) ??
    [linkOver([relation]).singular, relation.name, graph.nodeOf(relation.target).singular].map(wordsIn);
  relationNames.set(relation, names);
  return names;
}

function fieldsAt(
  { view, purpose, messages }: CandidateRequest,
  place: Place,
  outlines: readonly FieldOutline[],
): Candidate[] {
  const { link, context, cost, many } = place;
  const last = place.path.at(-1);
  // A foreign key is chosen by name, so "artist name" finds it where the name itself is out of reach.
  const byName = wordsIn(messages['type.record']);
  return outlines.flatMap(({ key, words, role, relation }): Candidate[] => {
    const field = { kind: 'field', key, link, context, cost, names: [words] } as const;
    // A column of keys behind a list would show no names, so there the name itself serves better.
    if (relation && !(many && purpose === 'column')) {
      const record = { ...field, names: [words, ...namesOf(view, relation)] };
      return [record, { ...record, furtherWords: byName, cost: cost + rarity.keyForName }];
    }
    // The foreign key that leads here stands for this record already.
    if (role === 'primaryKey' && last?.many === false && view.model.open) return [];
    if (role === 'primaryKey' || role === 'opaque') return [{ ...field, cost: cost + rarity[role] }];
    return [role === 'name' ? { ...field, costUnnamed: costOfName } : field];
  });
}

function listsAt(request: CandidateRequest, { link, path, context, cost, many }: Place): Candidate[] {
  const { view, messages, purpose, typed } = request;
  const last = path.at(-1);
  const functionWords = wordsIn(`${messages['picker.countWords']} ${messages['picker.count'].replace('{rows}', '')}`);
  const isAsked = asksFor(typed, functionWords);
  const names = last ? namesOf(view, last) : [wordsIn(view.model.singular)];
  const count: Candidate = {
    kind: 'count',
    link,
    names,
    context,
    furtherWords: functionWords,
    cost: cost + rarity.count,
  };
  const counts = isAsked ? { ...count, cost, costUnnamed: 0 } : count;
  if (purpose === 'measure') return [counts];
  if (!many || (!last?.many && !isAsked)) return [];
  return purpose === 'condition' ? [{ kind: 'any', link, names, context, cost: cost + rarity.list }, counts] : [counts];
}

type Offers = readonly (readonly [AggregateOffer, Words])[];

/** The aggregates whose function was asked for. A measure is a total or an average unless it says otherwise. */
function offersFor({ messages, purpose, typed, aggregate }: CandidateRequest): Offers {
  const keywordsOf = (offer: AggregateOffer): Words => wordsIn(messages[`picker.${offer}Words`]);
  const all = aggregateOfferNames.map(
    (offer) => [offer, [...keywordsOf(offer), ...wordsIn(messages[`picker.${offer}`])]] as const,
  );
  const asked = all.filter(([offer]) => (aggregate ? offer === aggregate : asksFor(typed, keywordsOf(offer))));
  return asked.length > 0 || purpose !== 'measure' ? asked : all.filter(([offer]) => ['sum', 'avg'].includes(offer));
}

function asksFor(typed: Words, functionWords: Words): boolean {
  const startsOne = (start: string): boolean => functionWords.some((word) => word.startsWith(start));
  return typed.some((word) => word.length >= shortestFunctionWord && startsOne(word));
}

function aggregatesAt(
  { purpose }: CandidateRequest,
  { link, path, context, cost, many }: Place,
  outlines: readonly FieldOutline[],
  offers: Offers,
): Candidate[] {
  // An operand may be the average of all rows, as in "longer than average".
  const takesOwnRows = purpose === 'measure' || (purpose === 'operand' && path.length === 0);
  if (!many && !takesOwnRows) return [];
  const extra = rarity.aggregate + (path.at(-1)?.many === false ? rarity.ofParents : 0);
  return offers.flatMap(([offer, functionWords]) => {
    const { takes } = aggregateOffers[offer];
    return outlines
      .filter(({ role }) => role === takes || (takes === 'any' && role !== 'opaque' && role !== 'primaryKey'))
      .map(({ key, words }): Candidate => {
        const costs = { cost: cost + extra, costUnnamed: costOfName };
        return { kind: 'aggregate', offer, key, link, names: [words], context, furtherWords: functionWords, ...costs };
      });
  });
}
