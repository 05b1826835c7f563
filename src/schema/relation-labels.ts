import { keyWords, tableWords, wordsOf } from './labels.js';
import { endsInPreposition, type Noun, nounFor, plural } from './nouns.js';
import { parentName, type Relation, type Step } from './relations.js';

const superior = /^(reports? ?to|manager|mgr|supervisor|boss|line manager)$/;
const known = new WeakMap<Relation, Noun>();

/** What people call the records at the end of a relation: "make", "posts by author", "direct reports". */
export function nounOf(relation: Relation): Noun {
  const noun = known.get(relation) ?? describe(relation);
  known.set(relation, noun);
  return noun;
}

function describe(relation: Relation): Noun {
  const { name, target, many, steps, configured } = relation;
  const [first, second] = steps as [Step, Step?];
  const table = nounFor(tableWords(target));
  if (configured && !hasUsualName(relation)) {
    const own = name.split('.').at(-1) ?? name;
    if (own === target.name) return table;
    return many ? nounFor(wordsOf(own)) : roleNoun(wordsOf(own), table);
  }
  if (name === target.name || name === target.key) return table;
  if (second) return farNoun(name, first, table);
  if (many) return childNoun(first, table);
  const role = roleOfKey(first.near);
  if (first.generic) return table;
  if (role === undefined)
    return name.includes('_by_') ? around(table, '', ` by ${wordsOf(first.near.join(' '))}`) : table;
  return roleNoun(/^reports? ?to$/.test(role) ? 'manager' : role, table);
}

/** Whether a configuration merely writes down the name that a foreign key would have given. */
function hasUsualName({ name, target, many, steps: [step, second] }: Relation): boolean {
  if (!step || second || step.generic) return false;
  return name === (many ? `${target.name}_by_${parentName(step.far, target)}` : parentName(step.near, target));
}

/** A key's name is no noun to be put in the singular: `ship_via` stays "ship via". */
function roleNoun(role: string, table: Noun): Noun {
  return { singular: role, plural: endsInPreposition(role) ? table.plural : plural(role) };
}

/** The children whose key to this record has a role, such as `author_id`. */
function childNoun({ table: child, far }: Step, table: Noun): Noun {
  const role = roleOfKey(far) ?? wordsOf(far.join(' '));
  const isSelf = child.foreignKeys.some(({ columns, target }) => target === child.key && columns.join() === far.join());
  if (isSelf && superior.test(role)) return nounFor('direct report');
  if (isSelf && /(^| )parent( |$)/.test(role)) return around(table, 'child ', '');
  if (/^(in )?reply to( |$)/.test(role)) return nounFor('reply');
  const participle = /^((?:\w+ )?\w+ed) (?:by|to)$/.exec(role)?.[1];
  if (participle) return around(table, `${participle} `, '');
  if (endsInPreposition(role)) return around(table, '', ` (${role})`);
  return around(table, '', isSelf ? ` with this ${role}` : ` by ${role}`);
}

/** The far side of a junction, where its table's name alone would not tell it from another relation. */
function farNoun(name: string, { table: junction, far }: Step, table: Noun): Noun {
  const role = name.includes(`${junction.name}_by_`) ? roleOfKey(far) : undefined;
  return around(table, '', ` via ${plural(tableWords(junction))}${role ? ` (${role})` : ''}`);
}

/** "author" for `author_id` and `authorid`. A key of several columns has no role. */
function roleOfKey([column, ...others]: readonly string[]): string | undefined {
  if (column === undefined || others.length > 0) return undefined;
  return keyWords(column).replace(/(?<=.) (ID|fk)$|^(ID|fk) (?=.)/, '');
}

function around({ singular, plural: several }: Noun, before: string, after: string): Noun {
  return { singular: before + singular + after, plural: before + several + after };
}
