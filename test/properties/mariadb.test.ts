import { describe } from 'vitest';
import { hasMariadb } from '../support/mariadb.js';
import { describeFormulaProperties } from './formula-properties.js';
import { describeHttpProperties } from './http-properties.js';
import { describeProperties } from './properties.js';
import { mariadb } from './target.js';

describe.skipIf(!hasMariadb)('on MariaDB', () => {
  describeProperties(mariadb, 'short');
  describeFormulaProperties(mariadb, 'short');
  describeHttpProperties(mariadb, 'short');
});
