// What the page tells the plugin.

import { countOperators, operatorLabel, operatorNamed } from '../../../query/operators.js';
import type { AnyQuery } from '../../../query/schemas.js';
import { type FieldScope, fieldScope } from '../../api/field-scope.js';
import type { FieldMenu, OperatorMenu } from '../../api/menu-schemas.js';
import { operatorMenu } from '../../api/menus.js';
import { type BrowserMessages, forBrowser, type Messages } from '../../messages/index.js';
import { type GroupDraft, groupOf } from '../draft/draft.js';
import type { PageProblem } from '../draft/from-draft.js';
import { leavesIn, type TermLabel } from '../draft/leaves.js';
import type { PageMount } from '../mount.js';
import { oneNamed, ownPattern, written } from '../request/parameters.js';
import type { PageRun } from '../run.js';
import { addressOf, longestUrl } from './links.js';

/** The same for every search of one view. */
export interface PageConfig {
  readonly prefix: string;
  /** A regular expression for the names of this search's parameters. */
  readonly own: string;
  readonly longestUrl: number;
  readonly followsReader: boolean;
  readonly countOperators: OperatorMenu['choices'];
  readonly messages: BrowserMessages;
}

export interface RelationNames {
  readonly singular: string;
  readonly plural: string;
}

/** One search, as the server has read and answered it. */
export interface PageState {
  /** The query string that holds this search. */
  readonly address: string;
  /** Some row is half filled or unreadable, so that neither the address nor the text says all that was entered. */
  readonly unfinished: boolean;
  readonly title: string;
  readonly model: string;
  /** Whether the model has more fields than its menu lists, behind further relations. */
  readonly open: boolean;
  readonly q: string;
  readonly editor: 'builder' | 'text';
  readonly draft: GroupDraft;
  readonly text: string;
  readonly problems: readonly PageProblem[];
  readonly termLabels: readonly TermLabel[];
  /** Whether it ran and matched no record. */
  readonly foundNothing: boolean;
  /** What is known of the fields and relations in the draft. `relation` is a key from the model. */
  readonly fields: readonly { readonly relation: string; readonly field: string; readonly menu: OperatorMenu }[];
  readonly relations: readonly (RelationNames & { readonly relation: string })[];
  readonly filters: FieldMenu['filters'];
  readonly columns: readonly { readonly value: string; readonly label: string }[];
  /** For saving, where that is switched on. */
  readonly query?: AnyQuery;
}

export function configOf(messages: Messages, prefix: string, followsReader: boolean): PageConfig {
  return {
    prefix,
    own: ownPattern(prefix).source,
    longestUrl,
    followsReader,
    countOperators: countOperators.map((value) => ({
      value,
      label: operatorLabel(value, undefined, messages),
      terms: operatorNamed(value).terms,
      comparesFields: false,
    })),
    messages: forBrowser(messages),
  };
}

/** In single quotes, the many double quotes of JSON need no escaping. */
export function jsonAttribute(name: string, value: PageConfig | PageState): string {
  return `${name}='${JSON.stringify(value).replaceAll(/[&'<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)}'`;
}

export function stateOf(pageRun: PageRun, title: string): PageState {
  const { mount, ctx, view, pageQuery, search, results, parameters, problems, selectionForm } = pageRun;
  const conditions = pageQuery?.conditions;
  const draft = conditions?.draft ?? groupOf('all', []);
  const asText = conditions?.unreadable || oneNamed(parameters, 'editor') === 'text';
  return {
    address: written(addressOf(pageRun)),
    unfinished: pageQuery?.problems.some(({ node }) => node !== undefined) ?? false,
    title,
    model: view ? mount.ids.hide(view.model.key) : '',
    open: view?.model.open ?? false,
    q: selectionForm?.data.q ?? '',
    editor: asText ? 'text' : 'builder',
    draft,
    text: conditions?.text ?? '',
    problems,
    termLabels: pageQuery?.termLabels ?? [],
    foundNothing: results?.list.length === 0 && !search?.cursor,
    ...(view ? described(mount, fieldScope(mount, ctx, view), draft) : { fields: [], relations: [] }),
    filters: pageQuery?.filters ?? [],
    columns: (search?.columns ?? []).map(({ key, label }) => ({ value: mount.ids.hide(key), label })),
    query:
      mount.saved && search && pageQuery
        ? (pageRun.summary?.query ?? { ...pageQuery.query, cursor: undefined })
        : undefined,
  };
}

function described(mount: PageMount, root: FieldScope, draft: GroupDraft): Pick<PageState, 'fields' | 'relations'> {
  const fields = new Map<string, PageState['fields'][number]>();
  const relations: PageState['relations'][number][] = [];
  for (const { part, scope, relation } of leavesIn(root, draft)) {
    if (part.kind === 'relation') {
      const link = scope.link(part.relation);
      const key = relation ? `${relation}.${part.relation}` : part.relation;
      if (link) relations.push({ relation: key, singular: link.singular, plural: link.plural });
    }
    for (const field of part.kind === 'row' ? [part.field, part.other] : []) {
      if (!field || fields.has(`${relation} ${field}`) || !scope.field(field)) continue;
      fields.set(`${relation} ${field}`, { relation, field, menu: operatorMenu(mount, scope, field) });
    }
  }
  return { fields: [...fields.values()], relations };
}
