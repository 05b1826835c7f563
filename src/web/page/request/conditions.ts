// From the page's drafts and text to one Condition, and from that Condition's problems back to places on the page.

import { locateProblems } from '../../../query/syntax/locate.js';
import { parseCondition } from '../../../query/syntax/parse.js';
import { printCondition } from '../../../query/syntax/print.js';
import type { Condition } from '../../../schema/condition.js';
import { type Problem, SearchError } from '../../../schema/errors.js';
import { conjunction, type FilterDraft, type GroupDraft, groupOf } from '../draft/draft.js';
import { conditionFrom, type DraftContext, type PageProblem } from '../draft/from-draft.js';
import { draftFrom } from '../draft/to-draft.js';

/** All the conditions of a search, in the shapes that the page needs them in. */
export interface PageConditions {
  readonly where?: Condition;
  /** What the builder shows, and the same in the text syntax. Neither holds the filters beside the keyword box. */
  readonly draft: GroupDraft;
  readonly text: string;
  /** The text has a mistake of grammar, so the builder cannot show it. */
  readonly unreadable: boolean;
  /** The `id` of the draft that a path in the Query leads into. */
  nodeAt(path: Problem['path']): string | undefined;
  place(problem: Problem): PageProblem;
}

export interface ConditionSources {
  /** The form's rows, or the tree that the builder sent. */
  readonly built: GroupDraft;
  readonly text: string;
  readonly filters: readonly FilterDraft[];
}

export function conditionsOf(draftContext: DraftContext, sources: ConditionSources): PageConditions {
  const built = sources.built.parts.length > 0 ? conditionFrom(draftContext, sources.built) : undefined;
  const typed = readText(draftContext, sources.text, built === undefined);
  const unreadable = sources.text.trim() !== '' && !typed;
  const editable = [built, typed].flatMap(clausesOf);
  const clauses = [...editable, ...sources.filters.map((filter) => conditionFrom(draftContext, groupOf('', [filter])))];
  const where = clauses.length > 0 ? { and: clauses } : undefined;
  const text = textOf(built, editable, sources.text, unreadable);

  const nodeAt: PageConditions['nodeAt'] = (path) =>
    valuesAlong({ where }, path)
      .map((value) => draftContext.nodes.get(value as Condition))
      .findLast(Boolean);
  return {
    where,
    draft: conjunction([sources.built, draftFrom(draftContext, typed)]),
    text,
    unreadable,
    nodeAt,
    place(problem) {
      const [root, , index, ...rest] = problem.path;
      const value = valuesAlong({ where }, problem.path).at(-1);
      const placed = { ...problem, node: nodeAt(problem.path), term: problem.corrections && String(value) };
      const isInText = root === 'where' && typeof index === 'number' && index < editable.length && !built;
      // A position inside a row's formula is none in the text.
      if (!isInText) return { ...placed, position: undefined };
      const path = typed && 'and' in typed ? problem.path : [root, ...rest];
      const [{ message, position } = problem] = locateProblems(text, [{ ...problem, path }]);
      return { ...placed, message, position };
    },
  };
}

/** What each step of a path leads to. */
function valuesAlong(root: object, path: Problem['path']): unknown[] {
  let value: unknown = root;
  return path.map((step) => {
    value = (value as Record<string, unknown> | undefined)?.[step];
    return value;
  });
}

function readText({ problems }: DraftContext, text: string, standsAlone: boolean): Condition | undefined {
  try {
    return text.trim() === '' ? undefined : parseCondition(text);
  } catch (error) {
    if (!(error instanceof SearchError)) throw error;
    problems.push(...error.errors.map((problem) => (standsAlone ? problem : { ...problem, position: undefined })));
    return undefined;
  }
}

/** An empty `and` stays whole, to be refused. */
function clausesOf(condition: Condition | undefined): readonly Condition[] {
  if (!condition) return [];
  return 'and' in condition && condition.and.length > 0 ? condition.and : [condition];
}

function textOf(built: Condition | undefined, clauses: Condition[], typed: string, unreadable: boolean): string {
  if (!built) return typed;
  if (unreadable) return `(${printCondition(built)}) and (${typed})`;
  return printCondition(clauses.length === 1 ? (clauses[0] as Condition) : { and: clauses });
}
