import fs from 'node:fs';
import { expect, it } from 'vitest';

/** The packages that a built module loads as soon as it is imported, directly or through its chunks. */
function packagesImportedBy(file: URL, seen = new Set<string>()): string[] {
  if (seen.has(file.href)) return [];
  seen.add(file.href);
  return [...fs.readFileSync(file, 'utf8').matchAll(/^(?:import|.* from) "([^"]+)";$/gm)].flatMap(([, name]) =>
    name!.startsWith('.') ? packagesImportedBy(new URL(name!, file), seen) : name!,
  );
}

it('loads no driver, file format or compiler until one is used', () => {
  const packages = new Set(packagesImportedBy(new URL('../dist/index.js', import.meta.url)));
  const neededByEveryPage = ['ejs', 'express', 'fastest-levenshtein', 'inflection', 'ipaddr.js', 'luxon', 'zod'];
  expect(packages).toContain('zod');
  expect([...packages].filter((name) => !name.startsWith('node:') && !neededByEveryPage.includes(name))).toEqual([]);
});
