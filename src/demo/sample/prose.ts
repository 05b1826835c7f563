import type { Dice } from './dice.js';
import { firstNames, towns } from './names.js';

const words: Readonly<Record<string, readonly string[]>> = {
  town: towns,
  name: firstNames,
  relative: ['grandmother', 'grandfather', 'aunt', 'uncle', 'godmother', 'father-in-law', 'sister'],
  seller: ['teacher', 'beekeeper', 'ferry captain', 'dentist', 'vicar', 'baker', 'rally mechanic', 'piano tuner'],
  shelter: ['barn', 'boathouse', 'greenhouse', 'lock-up garage', 'hay shed', 'disused bakery'],
  part: ['gearbox', 'clutch', 'radiator', 'exhaust', 'alternator', 'water pump', 'heater', 'handbrake', 'wiring loom'],
  weather: ['a snowstorm', 'thick fog', 'a heatwave', 'pouring rain', 'a gale'],
  cargo: ['two dogs', 'a cello', 'three children', 'a canoe', 'crates of apples', 'a wedding cake', 'the whole band'],
  span: ['three', 'four', 'five', 'six', 'seven'],
};

const beginnings = [
  'We found this {model} in a {shelter} outside {town}, under {span} winters of dust.',
  'Inherited from my {relative}, who polished it every Sunday and never drove it in the rain.',
  'Bought from a retired {seller} in {town}, who cried as we drove away.',
  'Won at an auction in {town}, where I had only meant to scratch my nose.',
  'Rescued from a scrapyard near {town} on the morning it was due to be crushed.',
  'Swapped for a motorbike and {span} weekends of gardening.',
  'I had wanted a {color} {model} since school, and finally spotted one in {town}.',
  'A wedding present from my {relative}, delivered with a ribbon and an empty tank.',
  'It broke down outside our house during {weather}, and the owner never asked for it back.',
  'A {seller} advertised it on a postcard in a shop window in {town}.',
  'Our neighbour {name} moved abroad and left the keys in our letterbox.',
  'We went to {town} to look at a sofa and came home with a {model}.',
];

const middles = [
  'The {part} gave up on the way home, in {weather}.',
  'It took {span} months to rebuild the {part} on the kitchen table.',
  'A family of mice was living in the glovebox, along with every receipt.',
  'The floor was more rust than metal, so {name} taught me to weld.',
  'The engine started at the first turn of the key, to the surprise of everyone.',
  'We restored the {color} paint by hand, one panel each summer.',
  'Its first journey was to {town}, with {cargo} on board.',
  'Hunting down an original {part} took {span} years and a trip to {town}.',
  'The radio only finds one station, and we have grown fond of it.',
];

const endings = [
  'These days it carries {cargo} to the coast every summer.',
  'It has crossed the Alps {span} times without complaint.',
  'It still leaks a little oil, and we still forgive it.',
  'Next spring we are driving it to the Arctic Circle.',
  'It has finished {span} winter rallies, once even in daylight.',
  'The children refuse to travel in anything else.',
  'It sleeps in a {shelter} and comes out when the roads are dry.',
  'It runs to work and back every day, and has never been late.',
];

type Remark = readonly [title: string, content: string, rating: number | null];

const aboutCars: readonly Remark[] = [
  ['What a beauty', 'Saw it parked in {town} last week. The {color} paint glows.', 5],
  ['Takes me back', 'My {relative} had a {model} just like this. I can still smell the seats.', 5],
  ['Check the {part}', 'Mine made the same noise for {span} weeks before the {part} failed.', 3],
  ['Spare parts', 'I have a spare {part} in my {shelter}. Yours if you can collect it from {town}.', null],
  ['Rust warning', 'Look under the rear arches before winter. These rust from the inside.', 2],
  ['Great on a long trip', 'Borrowed it to take {cargo} to {town}. Not a single rattle.', 4],
  ['Would you sell?', 'If you ever part with it, ask {name} for my number.', null],
  ['Towed it twice', 'Charming to look at, less so at the roadside in {weather}.', 1],
  ['Lovely restoration', 'The work on the {part} is better than the factory managed.', 5],
  ['Thirsty but fun', 'Drove it to {town} and back. We stopped for fuel {span} times.', 3],
];

const aboutCompanies: readonly Remark[] = [
  ['Friendly and quick', '{name} answered within the hour, and the bill matched the quote.', 5],
  ['Worth the journey', 'Came all the way from {town}, and would do so again.', 4],
  ['Slow to reply', 'Good work in the end, but it took {span} weeks to hear back.', 2],
  ['Fair prices', 'Recommended by my {relative}, who trusts nobody.', 4],
];

/** Fills each `{blank}` with a fact about the car, or else with a word of that kind. */
function fill(dice: Dice, text: string, facts: Readonly<Record<string, string>>): string {
  return text
    .replace(/\{(\w+)\}/g, (_, kind: string) => facts[kind] ?? dice.pick(words[kind] ?? []))
    .replace(/\ba (?=[aeioAEI])/g, 'an ');
}

export function adoptionStory(dice: Dice, facts: Readonly<Record<string, string>>): string {
  const sentences = [beginnings, ...[middles, endings].filter(() => dice.chance(0.75))].map(dice.pick);
  return fill(dice, sentences.join(' '), facts);
}

/** A comment on the car that `facts` describe, or without them on a company. */
export function remark(dice: Dice, facts?: Readonly<Record<string, string>>): Record<string, unknown> {
  const [title, content, rating] = dice.pick(facts ? aboutCars : aboutCompanies);
  const shared = { ...facts, part: fill(dice, '{part}', {}) };
  return { title: fill(dice, title, shared), content: fill(dice, content, shared), rating };
}
