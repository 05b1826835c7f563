import { describe } from 'vitest';
import { hasMariadb } from '../support/mariadb.js';
import { describeProperties } from './properties.js';
import { mariadb } from './target.js';

describe.skipIf(!hasMariadb)('on MariaDB', () => {
  describeProperties(mariadb, 'long');
});
