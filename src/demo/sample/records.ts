import { createDice, type Dice } from './dice.js';
import { type ModelFacts, makes } from './makes.js';
import { colors, epithets, firstNames, lastNames, petNames } from './names.js';
import { adoptionStory, remark } from './prose.js';

/** A record of a Django-format fixture. */
export interface FixtureRecord {
  readonly model: string;
  readonly pk?: number;
  readonly fields: Readonly<Record<string, unknown>>;
}

interface Model {
  readonly id: number;
  readonly make: number;
  readonly facts: ModelFacts;
}

const CARS = 3000;
// What the files in seeds/ hold. Generated members are numbered well clear of them, to leave room for more.
const SEEDED = { users: 24, groups: 6, companies: 12 };
const MEMBERS = { first: 1001, last: 2400 };
const LAST_MOMENT = Date.UTC(2025, 11, 31);

/** The register's makes, models, members, cars and comments: invented, and the same every time. */
export function sampleRecords(): FixtureRecord[] {
  const dice = createDice(1947);
  const models = makes
    .flatMap((make, index) => make.models.map((facts) => ({ make: index + 1, facts })))
    .map((model, index): Model => ({ ...model, id: index + 1 }));
  return [
    ...makes.map(({ name, country }, index) => ({ model: 'makes', pk: index + 1, fields: { name, country } })),
    ...models.map(({ id, make, facts: [name, body] }) => ({ model: 'models', pk: id, fields: { make, name, body } })),
    ...range(MEMBERS.first, MEMBERS.last).map((id) => member(dice, id)),
    ...numberComments([
      ...range(1, CARS).flatMap((id) => carWithComments(dice, id, dice.pick(models))),
      ...range(1, SEEDED.companies).flatMap((id) =>
        range(1, dice.between(2, 6)).map(() => comment(dice, 'companies', id, Date.UTC(2020, 0))),
      ),
    ]),
  ];
}

function member(dice: Dice, pk: number): FixtureRecord {
  const [first_name, last_name] = [dice.pick(firstNames), dice.pick(lastNames)];
  const letters = `${first_name[0]}${last_name}`.normalize('NFD').replace(/[^a-z]/gi, '');
  const username = `${letters.toLowerCase()}${pk}`;
  const fields = {
    username,
    first_name,
    last_name,
    email: dice.chance(0.9) ? `${username}@example.com` : null,
    is_active: dice.chance(0.95),
    date_joined: new Date(momentAfter(dice, Date.UTC(2015, 0), Date.UTC(2020, 0))),
    company: dice.chance(0.1) ? dice.between(1, SEEDED.companies) : null,
    groups: range(1, SEEDED.groups).filter(() => dice.chance(0.18)),
  };
  return { model: 'users', pk, fields };
}

function carWithComments(dice: Dice, pk: number, { id, make, facts }: Model): FixtureRecord[] {
  const [model, body, from, to, value, onlyFuel] = facts;
  const year = dice.between(from, to);
  const color = dice.pick(colors);
  const adopted = momentAfter(dice, Date.UTC(Math.max(year + 1, 2005), 0));
  const registered = momentAfter(dice, Math.max(adopted, Date.UTC(2020, 0)));
  const mayBeDiesel = year >= 1985 && body !== 'coupé' && body !== 'convertible';
  const price = dice.chance(0.88) ? value * dice.between(11, 30) * 50 : null;
  const fields = {
    nickname: `${dice.chance(0.7) ? `${dice.pick(epithets)} ` : ''}${dice.pick(petNames)}`,
    year,
    make,
    model: id,
    color,
    fuel: onlyFuel ?? (mayBeDiesel && dice.chance(0.3) ? 'diesel' : 'petrol'),
    mileage: Math.min(2026 - year, 25) * dice.between(3000, 15000) + dice.between(0, 999),
    price,
    for_sale: price !== null && dice.chance(0.2),
    adoption_story: dice.chance(0.93) ? adoptionStory(dice, { model, color }) : null,
    adopted_on: new Date(adopted).toISOString().slice(0, 10),
    registered_at: new Date(registered),
  };
  const owners = new Set(range(1, dice.pick([0, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3])).map(() => anyUser(dice)));
  return [
    { model: 'cars', pk, fields },
    ...[...owners].map((user) => ({ model: 'car_owners', fields: { car: pk, user } })),
    ...range(1, dice.pick([0, 0, 0, 1, 1, 2, 2, 3, 5])).map(() =>
      comment(dice, 'cars', pk, registered, { model, color }),
    ),
  ];
}

function comment(dice: Dice, table: string, id: number, since: number, facts?: Record<string, string>): FixtureRecord {
  const about = { content_type: table, object_id: id };
  const posted_at = new Date(momentAfter(dice, since));
  return { model: 'comments', fields: { ...about, ...remark(dice, facts), author: anyUser(dice), posted_at } };
}

function numberComments(records: readonly FixtureRecord[]): FixtureRecord[] {
  let pk = 0;
  return records.map((record) => (record.model === 'comments' ? { ...record, pk: ++pk } : record));
}

function anyUser(dice: Dice): number {
  return dice.chance(0.02) ? dice.between(2, SEEDED.users) : dice.between(MEMBERS.first, MEMBERS.last);
}

function momentAfter(dice: Dice, start: number, end = LAST_MOMENT): number {
  return dice.between(start / 1000, end / 1000) * 1000;
}

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}
