/** A model, the years it was built, what a fair one costs in thousands of euros, and its fuel where it had only one. */
export type ModelFacts = readonly [name: string, body: string, from: number, to: number, value: number, fuel?: string];

export const makes: readonly { name: string; country: string; models: readonly ModelFacts[] }[] = [
  {
    name: 'Saab',
    country: 'Sweden',
    models: [
      ['96', 'saloon', 1960, 1980, 11],
      ['99', 'saloon', 1968, 1984, 9],
      ['900', 'hatchback', 1978, 1998, 10],
      ['900 Cabriolet', 'convertible', 1986, 1998, 15],
      ['9000', 'saloon', 1985, 1998, 7],
      ['9-3', 'hatchback', 1998, 2011, 6],
      ['9-5', 'estate', 1999, 2009, 6],
    ],
  },
  {
    name: 'Volvo',
    country: 'Sweden',
    models: [
      ['Amazon', 'saloon', 1956, 1970, 16],
      ['P1800', 'coupé', 1961, 1972, 36],
      ['240', 'estate', 1974, 1993, 10],
      ['850', 'estate', 1993, 1997, 8],
      ['940', 'saloon', 1990, 1998, 6],
      ['V70', 'estate', 1996, 2016, 8],
      ['XC60', 'SUV', 2008, 2024, 27],
    ],
  },
  {
    name: 'Volkswagen',
    country: 'Germany',
    models: [
      ['Beetle', 'saloon', 1955, 1979, 13],
      ['Golf', 'hatchback', 1974, 2024, 11],
      ['Transporter', 'van', 1960, 2020, 19],
      ['ID.3', 'hatchback', 2020, 2024, 26, 'electric'],
    ],
  },
  {
    name: 'BMW',
    country: 'Germany',
    models: [
      ['2002', 'saloon', 1968, 1976, 26],
      ['3 Series', 'saloon', 1975, 2024, 16],
      ['Z3', 'convertible', 1995, 2002, 13],
      ['i3', 'hatchback', 2013, 2022, 18, 'electric'],
    ],
  },
  {
    name: 'Mercedes-Benz',
    country: 'Germany',
    models: [
      ['190 E', 'saloon', 1982, 1993, 11],
      ['E-Class', 'estate', 1993, 2024, 19],
      ['SL', 'convertible', 1963, 2011, 46],
    ],
  },
  {
    name: 'Porsche',
    country: 'Germany',
    models: [
      ['911', 'coupé', 1964, 2024, 82],
      ['944', 'coupé', 1982, 1991, 19],
    ],
  },
  {
    name: 'Citroën',
    country: 'France',
    models: [
      ['2CV', 'saloon', 1955, 1990, 10],
      ['DS', 'saloon', 1955, 1975, 33],
      ['Berlingo', 'van', 1996, 2024, 8],
    ],
  },
  {
    name: 'Peugeot',
    country: 'France',
    models: [
      ['205', 'hatchback', 1983, 1998, 7],
      ['504', 'estate', 1971, 1983, 10],
    ],
  },
  {
    name: 'Renault',
    country: 'France',
    models: [
      ['4', 'hatchback', 1961, 1992, 7],
      ['Twingo', 'hatchback', 1993, 2023, 4],
      ['Zoe', 'hatchback', 2013, 2023, 12, 'electric'],
    ],
  },
  {
    name: 'Fiat',
    country: 'Italy',
    models: [
      ['500', 'saloon', 1957, 1975, 11],
      ['Panda', 'hatchback', 1980, 2024, 5],
    ],
  },
  {
    name: 'Alfa Romeo',
    country: 'Italy',
    models: [
      ['Spider', 'convertible', 1966, 1993, 23],
      ['156', 'saloon', 1997, 2005, 5],
    ],
  },
  {
    name: 'Jaguar',
    country: 'United Kingdom',
    models: [
      ['E-Type', 'coupé', 1961, 1974, 88],
      ['XJ', 'saloon', 1968, 2019, 17],
    ],
  },
  { name: 'Land Rover', country: 'United Kingdom', models: [['Defender', 'SUV', 1990, 2016, 34]] },
  {
    name: 'Škoda',
    country: 'Czechia',
    models: [
      ['Favorit', 'hatchback', 1988, 1994, 3],
      ['Octavia', 'estate', 1998, 2024, 12],
    ],
  },
  {
    name: 'Toyota',
    country: 'Japan',
    models: [
      ['Corolla', 'saloon', 1966, 2024, 9],
      ['Land Cruiser', 'SUV', 1965, 2024, 32],
      ['Prius', 'hatchback', 2004, 2024, 13, 'hybrid'],
    ],
  },
  {
    name: 'Honda',
    country: 'Japan',
    models: [
      ['Civic', 'hatchback', 1972, 2024, 9],
      ['S2000', 'convertible', 1999, 2009, 28],
    ],
  },
  { name: 'Mazda', country: 'Japan', models: [['MX-5', 'convertible', 1989, 2024, 12]] },
  {
    name: 'Ford',
    country: 'United States',
    models: [
      ['Mustang', 'coupé', 1965, 2024, 37],
      ['Transit', 'van', 1965, 2024, 11],
    ],
  },
];
