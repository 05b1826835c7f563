import { spacedName } from './labels.js';
import { wholly } from './patterns.js';
import type { Column, Table } from './table.js';
import { indexTables, nameKey, ownWords, type TableIndex } from './table-index.js';

/** `stripe_customer_id` is an id in another system, whatever tables there are here. */
const outside = wholly(
  'external|ext|remote|legacy|import|imported|upstream|provider|oauth|sso|ldap|crm|erp',
  'stripe|paypal|braintree|shopify|salesforce|hubspot|zendesk|jira',
  'github|gitlab|google|apple|facebook|twitter|slack|discord|telegram',
);
/** These often stand for a row of any table, so only a table that is called just that, or a sibling, counts. */
const vague = wholly(
  'object|item|record|row|entity|entry|instance|resource|reference|ref|target|source|subject|origin|context|owner|parent',
  'type|key|value|status|state|session|message|request|transaction|client|job|process|model|meta|node|link|version|event',
);
/** Roles that a user plays. */
const personal = wholly(
  '.+ed ?by( user)?|(sent|written|taken|paid) by',
  '(.+ )?(author|creator|owner|updater|modifier|editor|uploader|assignee|reviewer|approver|moderator)',
  'assigned to|reporter|submitter|requester|inviter|sender|recipient',
);
/** In a table of people, these point to another of its rows. */
const superior = wholly('reports ?to|manager|supervisor');
/** What a table of people may be called. The users come first. */
const people = ['user', 'person', 'member', 'employee', 'staff', 'account', 'profile', 'admin', 'adminuser'];
/** The roles that can be told from a table's name where nothing separates them, as in `relateduserid`. */
const joinedRole = /^(parent|child|related|from|to|source|target|new|default|last|first|main|real|owner)(?=.{4})/;
/** Without `_id`, a number of such a name is a quantity or a code. */
const measure = wholly(
  'position|priority|level|version|rank|order|rating|score|grade|year|size|type|state|status|sequence|page',
);
const keyEnding = wholly('id|fk|uuid|key|code|no|num|number');

/** Makes the function that gives the tables which a column's name could point to: `users` for `last_post_user_id`. */
export function parentFinder(tables: readonly Table[]): (child: Table, column: Column) => Table[] {
  const uses = countNames(tables.flatMap(({ columns }) => columns));
  const schema = { index: indexTables(tables), uses, hasBareKeys: hasBareKeys(tables) };
  return (child, column) => parentsOf(schema, child, column);
}

/** The column that says which table `subject_id` points to, row by row: `subject_type`. */
export function typeColumnOf({ columns }: Table, id: Column): Column | undefined {
  const stem = /^(.+?) ?id$/.exec(spacedName(id.name))?.[1];
  if (stem === undefined) return undefined;
  const names = ['type', 'class', 'model', 'table'].flatMap((word) => [`${stem} ${word}`, `${stem}${word}`]);
  return columns.find(({ name, type }) => ['text', 'enum'].includes(type.kind) && names.includes(spacedName(name)));
}

interface Schema {
  readonly index: TableIndex;
  /** How many columns have each name, written without separators. */
  readonly uses: ReadonlyMap<string, number>;
  readonly hasBareKeys: boolean;
}

function parentsOf(schema: Schema, child: Table, column: Column): Table[] {
  const words = spacedName(column.name).split(' ');
  const { stem, ending } = splitName(words);
  // Django's generic keys have no such text beside them, so there `chart_type` is merely the kind of chart.
  if (stem.length === 0 || (!schema.index.isDjango && typeColumnOf(child, column))) return [];
  if (child.primaryKey.join() === column.name) return ending === 'id' ? extendedBy(schema, child, stem) : [];
  if (ending === undefined) return byBareName(schema, child, column, stem);

  const fits = ({ primaryKey }: Table): boolean =>
    ending === 'id' || ending === 'fk' || spacedName(primaryKey.join()).endsWith(ending);
  // From the whole name to its last word: `last_post_user_id` is a role and then `user`.
  for (let start = 0; start < stem.length; start++) {
    const rest = stem.slice(start);
    const isVague = vague.test(rest.join(' '));
    const named = schema.index.named(rest, child, !isVague).filter(fits);
    if (named.length > 0) return named;
    const keyed = isVague ? [] : schema.index.keyedBy([...rest, ending], child);
    if (keyed.length > 0) return keyed;
    if (outside.test(stem[start] ?? '')) return [];
  }
  return ending === 'id' ? byRole(schema, child, stem) : [];
}

/** `user_id`, `id_user` and `userid` all give the stem `user`. So do `user_from_id` and Django's `user_ptr_id`. */
function splitName(words: readonly string[]): { stem: readonly string[]; ending?: string } {
  const [first = '', last = ''] = [words[0], words.at(-1)];
  if (keyEnding.test(last)) {
    const stem = words
      .slice(0, -1)
      .join(' ')
      .replace(/ (ptr|from|a|b)$|(?<!ed|reply) to$|(?<=\p{L}) ?\d$/u, '');
    return { stem: stem.split(' ').filter(Boolean), ending: last };
  }
  if (first === 'id' || first === 'fk') return { stem: words.slice(1), ending: first };
  const [, joined, ending] = /^(.{3,})(id|no|key|code|number)(?:from|to)?$/.exec(last) ?? [];
  if (!joined) return { stem: words };
  return { stem: [...words.slice(0, -1), ...joined.split(joinedRole).filter(Boolean)], ending };
}

/** A primary key is also a foreign key where it is named after another table, as `user_id` is in `user_stats`. */
function extendedBy({ index }: Schema, child: Table, stem: readonly string[]): Table[] {
  const isOwnName = nameKey(ownWords(child)).endsWith(nameKey(stem));
  return isOwnName || vague.test(stem.join(' ')) ? [] : index.named(stem, child, true);
}

/** A column without any ending: a key's name (`sku`), a role (`post_author`), or a table's name where that is the custom. */
function byBareName(schema: Schema, child: Table, { type }: Column, words: readonly string[]): Table[] {
  const name = words.join('');
  if (/^(sku|isbn|ean|upc|asin|vin|iata|icao)$/.test(name)) return schema.index.keyedBy(words, child);
  if (type.kind !== 'integer' && type.kind !== 'uuid') return [];
  const isTableName = schema.hasBareKeys && nameKey(words) === name && !measure.test(name) && !vague.test(name);
  const named = isTableName ? schema.index.named(words, child, false).filter((parent) => parent !== child) : [];
  const isOwnWord = words.length > 1 && nameKey(words.slice(0, 1)) === nameKey(ownWords(child));
  return named.length > 0 ? named : byRole(schema, child, words.slice(isOwnWord ? 1 : 0));
}

/** Whether several tables name a number just as another table is named, as Moodle's do with `course`. */
function hasBareKeys(tables: readonly Table[]): boolean {
  const uses = countNames(tables.flatMap(({ columns }) => columns.filter(({ type }) => type.kind === 'integer')));
  return tables.some((table) => {
    const name = nameKey(ownWords(table));
    return (uses.get(name) ?? 0) >= 3 && !measure.test(name) && !vague.test(name);
  });
}

/** `parent_id` points to its own table, and `author_id` or `created_by_id` to the users. */
function byRole({ index, uses }: Schema, child: Table, stem: readonly string[]): Table[] {
  const role = stem.join(' ');
  const isSuperior = superior.test(role) && people.includes(nameKey(ownWords(child)));
  const isSelf = isSuperior || /^(parent|root|(in )?reply to)$/.test(role);
  if (!isSelf && !personal.test(role)) return [];
  const hasKind = child.columns.some(({ name }) => spacedName(name).startsWith(`${role} `) && /type|kind/i.test(name));
  if (hasKind) return [];
  if (isSelf) return child.primaryKey.length === 1 ? [child] : [];
  // Where other tables of people are pointed to about as often, the role could be played by any of them.
  const [users = 0, ...others] = people.map((name) => uses.get(`${name}id`) ?? 0);
  const hasRival = others.some(
    (count, at) => 3 * count >= users && index.named([people[at + 1] ?? ''], child, true).length > 0,
  );
  return hasRival ? [] : index.named(['user'], child, true);
}

function countNames(columns: readonly Column[]): Map<string, number> {
  const uses = new Map<string, number>();
  for (const { name } of columns) {
    const bare = name.toLowerCase().replaceAll('_', '');
    uses.set(bare, (uses.get(bare) ?? 0) + 1);
  }
  return uses;
}
