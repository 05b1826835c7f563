import fs from 'node:fs';

export const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...fs
    .readdirSync(new URL('../../docs', import.meta.url))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const readPage = (page: string): string => fs.readFileSync(new URL(`../../${page}`, import.meta.url), 'utf8');

/** The page's code blocks in one language, as they stand. */
export function examplesIn(page: string, language = 'ts'): string[] {
  return [...readPage(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code!);
}

/** The examples whose first line names a file, such as `// src/app.ts`, by that name. */
export function filesIn(page: string): Record<string, string> {
  return Object.fromEntries(
    ['ts', 'jsonc']
      .flatMap((language) => examplesIn(page, language))
      .flatMap((code) => {
        const name = /^\/\/ (\S+\.\w+)\n/.exec(code)?.[1];
        return name ? [[name, code]] : [];
      }),
  );
}
