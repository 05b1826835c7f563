export interface Example {
  readonly shows: string;
  readonly question: string;
  readonly url: string;
}

function example(shows: string, question: string, parameters: Record<string, string | string[]>): Example {
  const pairs = Object.entries(parameters).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  );
  return { shows, question, url: `/search?${new URLSearchParams(pairs)}` };
}

function rows(...conditions: [field: string, operator: string, term: string, end?: string][]): Record<string, string> {
  const entries = conditions.flatMap(([field, operator, term, end_term], index) =>
    Object.entries({ field, operator, term, end_term }).map(([name, value]) => [`form-${index}-${name}`, value]),
  );
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export const examples: readonly Example[] = [
  example('Conditions', 'Saabs from the 1980s that cost under €10,000', {
    model: 'cars',
    ...rows(['make.name', 'eq', 'Saab'], ['year', 'between', '1980', '1989'], ['price', 'lt', '10000']),
    sort: 'price',
  }),
  example('Groups and counts', 'Saabs and Volvos from the 1990s with at least two comments and no owner on the staff', {
    model: 'cars',
    where:
      'year between 1990 and 1999 and (make.name = "Saab" or make.name = "Volvo") and count(comments) >= 2 and none(owners: groups.name = "Staff")',
  }),
  example('Related records', 'Convertibles that belong to a rally driver', {
    model: 'cars',
    ...rows(['model.body', 'eq', 'convertible'], ['owners.groups.name', 'eq', 'Rally drivers']),
  }),
  example('Summaries', 'What does each make cost on average?', {
    model: 'cars',
    group: 'make.name',
    measure: ['avg(price)', 'count()'],
  }),
  example('Charts over time', 'How many cars were adopted each year, by fuel?', {
    model: 'cars',
    group: ['year(adopted_on)', 'fuel'],
  }),
  example('Totals', 'Whose cars are worth the most together?', { model: 'users', sort: '-sum(cars: price)' }),
  example('Full text', 'Stories of a rescue, a rebuild and no rally', { model: 'cars', q: 'rescue rebuilding -rally' }),
  example('Every model at once', 'Anything that mentions a gearbox', { q: 'gearbox' }),
  example('Generic relations', 'Unkind comments about cars built before 1970', {
    model: 'comments',
    ...rows(['rating', 'lte', '2'], ['subject.cars.year', 'lt', '1970']),
  }),
];
