import { z } from 'zod';
import { printFormula } from '../../../query/syntax/print.js';
import type { Field, Link } from '../../../registry/field.js';
import { labelAlong, linkOver } from '../../../registry/paths.js';
import type { ModelView } from '../../../registry/view.js';
import type { RequestContext } from '../../../service/request-context.js';
import { fieldChoice } from '../../api/field-choice.js';
import { type FieldScope, fieldScope, relativeKey } from '../../api/field-scope.js';
import type { FieldChoice } from '../../api/menu-schemas.js';
import type { PageMount } from '../mount.js';
import { type Candidate, candidatesFor } from './candidates.js';
import { aggregateOfferNames, aggregateOffers, type Purpose, purposes, shownLabel, suits } from './purposes.js';
import { ranked, wordsIn } from './ranking.js';

export const fieldSearchSchema = z.object({
  /** The relation of the condition that the picker was opened in. Keys are relative to it. */
  relation: z.string().default(''),
  /** Only what lies behind this relation, which is relative too. */
  under: z.string().default(''),
  text: z.string().default(''),
  purpose: z.enum(purposes),
  /** Only aggregates of this kind. */
  aggregate: z.enum(aggregateOfferNames).optional(),
});
export type FieldSearch = z.input<typeof fieldSearchSchema>;

/** One entry of the picker. `any` and `count` are conditions on the related list `choice.value`. */
export interface Found {
  readonly kind: 'field' | 'aggregate' | 'any' | 'count';
  /** Shorter than the choice's own, where `path` says the rest. */
  readonly label: string;
  /** The labels of the relations that lead to it. */
  readonly path: readonly string[];
  readonly choice: FieldChoice;
  /** For a related list, the names of its rows. */
  readonly rows?: Pick<Link, 'singular' | 'plural'>;
}

export interface FoundFields {
  readonly found: readonly Found[];
  /** Whether there may be others, less likely. */
  readonly more: boolean;
}

const mostFound = 30;
/** Candidates that turn out to be denied or unsuitable are skipped, but not without end. */
const mostTried = 2000;
const longestText = 200;
const mostWords = 8;

/** Searches the fields along every path that this user can follow, and the aggregates over them. */
export function findFields(
  mount: PageMount,
  ctx: RequestContext,
  view: ModelView,
  { relation, under, text, purpose, aggregate }: z.output<typeof fieldSearchSchema>,
): FoundFields {
  const { messages } = mount;
  const scope = fieldScope(mount, ctx, view, relation, purpose === 'measure');
  const stopWords = wordsIn(messages['picker.stopWords']);
  const words = wordsIn(text.slice(0, longestText)).slice(0, mostWords);
  const telling = words.filter((word) => !stopWords.includes(word));
  const typed = telling.length > 0 ? telling : words;
  const request = { view, messages, purpose, typed, aggregate, within: scope.within };
  const candidates = candidatesFor({ ...request, under: under ? scope.requireLink(under) : undefined });

  const found = new Map<string, Found>();
  const add = (entry: Found | undefined): void => {
    const key = `${entry?.kind} ${entry?.choice.value}`;
    if (entry && !found.has(key)) found.set(key, entry);
  };
  // A key that is typed in full is found however long its path is.
  if (!aggregate && text.includes('.')) add(foundField(scope, purpose, view.field(text.trim(), scope.within)));
  for (const candidate of ranked(candidates, typed).slice(0, mostTried)) {
    if (found.size > mostFound) break;
    add(foundFor(mount, scope, purpose, candidate));
  }
  return { found: [...found.values()].slice(0, mostFound), more: found.size > mostFound };
}

function foundFor(mount: PageMount, scope: FieldScope, purpose: Purpose, candidate: Candidate): Found | undefined {
  const { view, within, ids } = scope;
  const { link } = candidate;
  if (candidate.kind === 'field') return foundField(scope, purpose, view.field(candidate.key, link));

  const path = labelsAlong(link, within);
  const relation = link && path.length > 0 ? ids.hide(relativeKey(link, within)) : undefined;
  if (link && candidate.kind !== 'aggregate' && purpose === 'condition') {
    const label = mount.messages[`picker.${candidate.kind}`].replace('{rows}', () => link.plural);
    return {
      kind: candidate.kind,
      label,
      path,
      choice: fieldChoice(scope, link),
      rows: { singular: link.singular, plural: link.plural },
    };
  }
  const key = printFormula({
    kind: 'aggregate',
    relation,
    ...(candidate.kind === 'aggregate'
      ? { function: aggregateOffers[candidate.offer].name, of: { kind: 'key', key: ids.hide(candidate.key) } }
      : { function: 'count' }),
  });
  const formula = scope.field(key);
  const choice = formula && { ...fieldChoice(scope, formula), value: key };
  return choice && { kind: 'aggregate', label: choice.label, path, choice };
}

function foundField(scope: FieldScope, purpose: Purpose, field: Field | Link | undefined): Found | undefined {
  const choice = field && fieldChoice(scope, field);
  if (!choice || !suits(purpose, choice)) return undefined;
  const path = labelsAlong(field, scope.within);
  const isLong = scope.view.model.open && field.kind === 'field' && path.length > 1;
  const label = isLong ? labelAlong(field.path.slice(-1), field.ownLabel) : choice.label;
  return { kind: 'field', label: shownLabel({ ...choice, label }), path, choice };
}

function labelsAlong(item: Field | Link | undefined, within?: Link): string[] {
  return item?.path.slice(within?.path.length ?? 0).map((relation) => linkOver([relation]).label) ?? [];
}
