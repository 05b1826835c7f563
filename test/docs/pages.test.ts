import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { settingNames } from '../../src/registry/settings-schema.js';
import { pages, readPage as read } from '../support/docs.js';

const project = fileURLToPath(new URL('../..', import.meta.url));

describe('the docs', () => {
  it.each(pages)('link from %s only to files and headings that exist', (page) => {
    const anchorsOf = (file) =>
      [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replaceAll(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = [...read(page).matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, target, anchor]) => {
      const file = target ? path.join(path.dirname(page), target) : page;
      return !fs.existsSync(path.join(project, file)) || (anchor && !anchorsOf(file).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  it('are all listed in the README', () => {
    expect(pages.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
  });

  it('name every export, every setting of a model and every source folder', () => {
    // As code, and whole: `search` is not named by `searchFields`, but `age` is by `age(car)`.
    const missing = (names, page) => names.filter((name) => !new RegExp(`\`${name}[\`(:]`).test(read(page)));
    expect(missing(['search', 'searchF', 'searchFields'], 'docs/models.md')).toContain('searchF');
    const exported = read('src/index.ts').match(/\w+(?=,|\s*} from)/g)!;
    expect(exported).toEqual(expect.arrayContaining(['SearchView', 'Row']));
    expect(missing(exported, 'docs/library.md')).toEqual([]);
    expect(missing(settingNames, 'docs/models.md')).toEqual([]);
    const folders = fs
      .readdirSync(path.join(project, 'src'), { withFileTypes: true })
      .filter((entry) => entry.isDirectory());
    expect(
      missing(
        folders.map(({ name }) => `src/${name}`),
        'docs/code-map.md',
      ),
    ).toEqual([]);
  });

  it.each(['docs/code-map.md', 'CONTRIBUTING.md'])('name in %s only files that exist', (page) => {
    const files = ['src', 'test'].flatMap((folder) =>
      fs.readdirSync(path.join(project, folder), { recursive: true }).map((file) => `/${folder}/${file}`),
    );
    const named = [...read(page).matchAll(/`([\w/.-]+\.ts)`/g)].map(([, name]) => name);
    expect(named.length).toBeGreaterThan(5);
    expect(named.filter((name) => !files.some((file) => file.endsWith(`/${name}`)))).toEqual([]);
  });
});
