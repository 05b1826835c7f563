import { describe } from 'vitest';
import { hasMariadb } from '../support/mariadb.js';
import { describeFormulaProperties } from './formula-properties.js';
import { mariadb } from './target.js';

describe.skipIf(!hasMariadb)('on MariaDB', () => {
  describeFormulaProperties(mariadb, 'long');
});
