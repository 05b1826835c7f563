import { describe } from 'vitest';
import { hasMariadb } from '../support/mariadb.js';
import { describeHttpProperties } from './http-properties.js';
import { mariadb } from './target.js';

describe.skipIf(!hasMariadb)('on MariaDB', () => {
  describeHttpProperties(mariadb, 'long');
});
