import { spacedName } from './labels.js';
import { singular } from './nouns.js';
import { type Column, columnOf, isForeignKeyColumn, isKeyColumn, isUnique, type Table } from './table.js';

// All names here are in lower case and without separators, so that `first_name`, `firstName` and `FIRSTNAME` are one.

const wholeNames = ['name', 'fullname', 'displayname'];
const personNames = [
  ['firstname', 'lastname'],
  ['firstname', 'surname'],
  ['givenname', 'familyname'],
  ['givenname', 'surname'],
  ['forename', 'surname'],
  ['namefirst', 'namelast'],
  ['fname', 'lname'],
  ['vorname', 'nachname'],
  ['prenom', 'nom'],
  ['nombre', 'apellido'],
  ['nombre', 'apellidos'],
  ['nome', 'cognome'],
];
const businessNames = /^(company|business|organi[sz]ation|legal|trade|trading|common|official|short|long)name$/;
/** After the names of a person, whose `title` is a job or a form of address. */
const headings = [
  ...['title', 'username', 'login', 'label', 'nickname', 'screenname', 'handle', 'subject', 'headline', 'heading'],
  ...['nom', 'nombre', 'nome', 'naam', 'navn', 'namn', 'nazwa', 'bezeichnung', 'titel', 'titre', 'titulo', 'libelle'],
  ...['filename', 'hostname', 'lastname', 'surname', 'firstname'],
];
const references = ['email', 'emailaddress', 'number', 'no', 'reference', 'ref', 'code', 'sku', 'slug'];
const descriptions = [
  'summary',
  'caption',
  'description',
  'desc',
  'address',
  'address1',
  'addressline1',
  'street',
  'url',
];
const bodies = ['question', 'text', 'body', 'content', 'message'];

/** A name of somebody or something else: an order is not called by its `ship_name`. */
const othersName =
  /^(ship|bill|deliver|contact|recipient|sender|receiver|customer|client|buyer|seller|author|owner|manager|parent|middle|maiden|card|bank|type|class|status|category)|by/;
const unreadable = /(uuid|guid|hash|digest|checksum|fingerprint|token|key|[a-z]id)$/;
const classifying = /(status|state|type|kind|currency|locale|unit|notes?|comments?|remarks?)$/;

/**
 * The groups of text columns that could name a table's records, the likeliest first:
 * `[['first_name', 'last_name'], ['title'], ['email']]`. It is empty where label and key say more ("Order 10248").
 */
export function nameCandidates(table: Table, attributes: readonly Column[] = table.columns): string[][] {
  const texts = attributes.filter(({ name, type }) => type.kind === 'text' && !isForeignKeyColumn(table, name));
  const noun = singular(spacedName(table.name).split(' ').at(-1) ?? '');
  const whole = singular(spacedName(table.name)).replaceAll(' ', '');
  const bare = new Map(texts.map(({ name }) => [name, spacedName(name).replaceAll(' ', '')]));
  const matching = (test: (bareName: string, name: string) => boolean): string[][] =>
    [...bare].filter(([name, bareName]) => test(bareName, name)).map(([name]) => [name]);

  // `product_name` and `prod_name` in `products`, and `dname` in `dept`, count as `name`.
  const isOwn = (prefix: string): boolean => noun.startsWith(prefix) || whole.startsWith(prefix);
  const called = (word: string): string[][] => [
    ...matching((name) => name === word),
    ...matching((name) => name !== word && name.endsWith(word) && isOwn(name.slice(0, -word.length))),
  ];
  const people = personNames.flatMap((parts) => {
    const columns = parts.flatMap((part) => called(part)[0] ?? []);
    return columns.length === parts.length ? [columns] : [];
  });
  const isLookup = texts.length === 1 && table.foreignKeys.length === 0 && table.columns.length <= 5;

  // Django's users need not have a first or last name.
  const isDjangoUser = columnOf(table, 'date_joined') !== undefined;

  const candidates = [
    ...matching((name) => name === 'username' && isDjangoUser),
    ...wholeNames.flatMap((word) => matching((name) => name === word)),
    ...people,
    // Next to a `post_title`, a `post_name` is the short form for addresses.
    ...matching((name) => name === `${noun}title` && noun === 'post'),
    ...wholeNames.flatMap(called),
    ...matching((name) => businessNames.test(name)),
    ...headings.flatMap(called),
    ...matching((name) => name === noun || name === whole),
    ...matching((name) => /.(name|title)$/.test(name) && !othersName.test(name)),
    ...references.flatMap(called).filter(([name = '']) => isUnique(table, [name])),
    ...matching((bareName, name) => isUnique(table, [name]) && !isKeyColumn(table, name) && !unreadable.test(bareName)),
    ...[...references, ...descriptions, ...bodies].flatMap(called),
    ...matching(
      (bareName, name) =>
        isLookup && !isKeyColumn(table, name) && !classifying.test(bareName) && !unreadable.test(bareName),
    ),
  ];
  return [...new Map(candidates.map((columns) => [columns.join('\0'), columns])).values()];
}
