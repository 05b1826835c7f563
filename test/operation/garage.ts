import { registryOf } from './rig.js';

/** Whatever the user `guest` may not see is spelt with "zq", or is the number 7707. */
export const hidden = /zq|7707|7,707/i;

export const garageSql = `
  CREATE TABLE makes (id int PRIMARY KEY, name text, listed boolean);
  CREATE TABLE people (id int PRIMARY KEY, name text, zqphone text, active boolean);
  CREATE TABLE cars (id int PRIMARY KEY, nickname text, story text, zqmemo text, zqprice int, year int, draft boolean,
    make_id int REFERENCES makes, keeper_id int REFERENCES people);
  CREATE TABLE car_owners (car_id int REFERENCES cars, person_id int REFERENCES people, ended boolean,
    PRIMARY KEY (car_id, person_id));
  CREATE TABLE zqclaims (id int PRIMARY KEY, car_id int REFERENCES cars, reason text);
  CREATE TABLE badges (zqcode text PRIMARY KEY, colour text);
  INSERT INTO makes VALUES (1, 'Saab', true), (2, 'Saabzq', false);
  INSERT INTO people VALUES (1, 'Ada', 'zq-111', true), (2, 'Adazq', 'zq-222', false), (3, 'Bo', 'zq-333', true);
  INSERT INTO cars VALUES
    (1, 'Beetle', 'Found in a barn', 'Stolenzq', 7707, 1990, false, 1, 1),
    (2, 'Brick', 'Bought new', 'Crashedzq', 1, 1995, false, 2, 2),
    (3, 'Moose', 'A barn find', NULL, 2, 2005, false, 1, NULL),
    (4, 'Beetlezq', 'Hidden in a barnzq', NULL, 3, 7707, true, 1, 3);
  INSERT INTO car_owners VALUES (1, 1, false), (1, 2, false), (2, 2, false), (3, 3, true), (4, 1, false);
  INSERT INTO zqclaims VALUES (1, 1, 'Floodzq');
  INSERT INTO badges VALUES ('zq1', 'red'), ('zq2', 'red'), ('zq3', 'blue');`;

const isBoss = ({ user }: any): boolean => user?.id === 'boss';
const only = (column: string, value: boolean) => (builder, context) => isBoss(context) || builder.where(column, value);
const hasFieldPermission = (field: string, context): boolean => isBoss(context) || !hidden.test(field);

const carFields = [
  'nickname',
  'year',
  'make_id',
  'keeper_id',
  'zqmemo',
  'zqprice',
  ['Zq texts', ['nickname', 'zqmemo']],
  { make: ['name'] },
  { keeper: ['name', 'zqphone'] },
  { owners: ['name', 'zqphone'] },
  { zqclaims: ['reason'] },
];

export const garageModels = {
  cars: {
    relations: { owners: { through: 'car_owners' } },
    searchFields: carFields,
    displayFields: [...carFields, 'zqtax'],
    keywordFields: ['nickname', 'zqmemo', 'make.name', 'owners.name', 'owners.zqphone', 'zqclaims.reason'],
    fulltext: { fields: ['story', 'zqmemo'] },
    ordering: ['zqprice'],
    filters: {
      make: { field: 'make' },
      keeper: { field: 'keeper' },
      zqexact: { field: 'zqprice' },
      dear: { where: 'zqprice > 100' },
      claimed: { prepare: (value) => ({ field: 'zqclaims.reason', op: 'contains', value }) },
      ownerless: { where: 'none(owners)' },
    },
    zqtax: (car) => car.zqprice,
    getQueryset: only('draft', false),
    hasFieldPermission: (field, context) => field.startsWith('zqclaims') || hasFieldPermission(field, context),
  },
  makes: { searchFields: ['name', { cars: ['nickname', 'year', 'zqprice'] }], getQueryset: only('listed', true) },
  people: { nameFields: ['name', 'zqphone'], getQueryset: only('active', true), hasFieldPermission },
  car_owners: { guardOnly: true, getQueryset: only('ended', false) },
  zqclaims: { hasPermission: async (context) => isBoss(context) },
  badges: { hasFieldPermission },
};

export const garage = registryOf(garageModels);
