// Positive conditions that go through one to-many relation speak of the same related row. That is easy to miss.

import type { Draft, GroupDraft, RowDraft } from '../../web/page/draft/draft.js';
import { joinKeys, type Menus } from '../menus.js';
import type { Scope } from '../options.js';
import { newRelation } from './drafts.js';

export interface SharedRow {
  readonly row: RowDraft;
  /** As in "the same owner". */
  readonly name: string;
  /** Whether no one row can meet both conditions. */
  readonly impossible: boolean;
  /** Changes the draft so that the row chooses afresh, and gives the part that now says so. */
  separate(): Draft;
}

const ownScope = /^(ne|not_contains|not_in|not_exists|blank|all_of|)$/;

export function sharedRowsIn(menus: Menus, scope: Scope, root: GroupDraft): SharedRow[] {
  const found: SharedRow[] = [];
  /** `before` holds the relations of the conditions that must be true together with this group. Gives the group's own. */
  const walk = (group: GroupDraft, before: readonly string[]): string[] => {
    const own: string[] = [];
    for (const part of group.parts) {
      const seen = group.join === 'and' ? [...before, ...own] : before;
      if (part.kind === 'relation') {
        found.push(...sharedRowsIn(menus, { ...scope, relation: joinKeys(scope.relation, part.relation) }, part.where));
      } else if (part.kind === 'group') {
        const inner = walk(part, part.not ? [] : seen);
        if (!part.not) own.push(...inner);
      } else if (part.kind === 'row' && !ownScope.test(part.operator)) {
        const shared = menus.known({ ...scope, field: part.field })?.sharedRow;
        const relation = shared?.value.slice(scope.relation ? scope.relation.length + 1 : 0);
        if (!shared || !relation || !part.field.startsWith(`${relation}.`)) continue;
        if (seen.includes(relation)) found.push(sharedRow(group, part, relation, shared.label));
        own.push(relation);
      }
    }
    return own;
  };
  walk(root, []);
  return found;
}

function sharedRow(group: GroupDraft, row: RowDraft, relation: string, name: string): SharedRow {
  const termOf = (part: Draft): string | undefined =>
    part.kind === 'row' && part.field === row.field && part.operator === 'eq' && part.other === undefined
      ? part.terms[0]?.toLowerCase()
      : undefined;
  const equals = group.parts.filter((part): part is RowDraft => termOf(part) !== undefined);
  const [first] = equals;
  // A label over several columns can equal two things at once.
  const impossible =
    group.join === 'and' &&
    equals.includes(row) &&
    termOf(row) !== termOf(first as RowDraft) &&
    !row.field.includes('+');
  return {
    row,
    name,
    impossible,
    separate() {
      if (impossible && first) {
        Object.assign(first, { operator: 'all_of', terms: equals.flatMap(({ terms }) => terms) });
        group.parts = group.parts.filter((part) => part === first || !equals.includes(part as RowDraft));
        return first;
      }
      const related = newRelation(relation, 'any', [{ ...row, field: row.field.slice(relation.length + 1) }]);
      group.parts[group.parts.indexOf(row)] = related;
      return related;
    },
  };
}
