import fs from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { accountFor } from '../../../../src/engines/postgres/embedded/account.js';
import {
  installedFolder,
  prepareBinaries,
  releaseBinaries,
} from '../../../../src/engines/postgres/embedded/binaries.js';
import { createFolder } from '../../../support/folders.js';

it('runs an install that lies in a private folder and whose install script was skipped', () => {
  const install = path.join(createFolder(), 'native');
  fs.cpSync(installedFolder(), install, { recursive: true, filter: (file) => !fs.lstatSync(file).isSymbolicLink() });
  const binaries = prepareBinaries(accountFor(install), install);
  const isRoot = process.getuid?.() === 0;
  expect(binaries).toMatchObject({ major: 18, temporary: isRoot });
  releaseBinaries(binaries);
  expect([fs.existsSync(install), fs.existsSync(binaries.folder)]).toEqual([true, !isRoot]);
});

it('points to DATABASE_URL when the programs do not run', () => {
  expect(() => prepareBinaries({}, createFolder())).toThrow(/does not run on this machine.*Set DATABASE_URL/);
});
