import fs from 'node:fs';
import path from 'node:path';

/** The script that Node was started with, if there is one. */
export function entryScript(): string | undefined {
  const [, script] = process.argv;
  if (!script) return undefined;
  // Node also runs `dist/main` for `dist/main.js`.
  const found = [script, `${script}.js`].find(fs.existsSync);
  return found && fs.realpathSync(found);
}

/**
 * The folders that a source folder may have been compiled to, judged by where the running script lies, since a
 * deployment often has no `tsconfig.json`. For `src/shop` and `dist/app.js` they are `dist/src/shop` and `dist/shop`.
 */
export function outputFoldersOf(source: string): string[] {
  const entry = entryScript();
  if (!entry || /\.[cm]?ts$/.test(entry)) return [];
  let project = source;
  while (!contains(project, entry) && project !== path.dirname(project)) project = path.dirname(project);
  const isProject = project === process.cwd() || fs.existsSync(path.join(project, 'package.json'));
  const steps = path.relative(project, path.dirname(entry)).split(path.sep).filter(Boolean);
  if (project === source || !isProject || steps.includes('node_modules')) return [];

  const [top = '', ...below] = path.relative(project, source).split(path.sep);
  // A misspelt folder must not be taken for the root of the sources, and so find all modules.
  const mayBeRoot = top === 'src' || fs.existsSync(source);
  return steps.flatMap((_, index) => {
    const output = path.join(project, ...steps.slice(0, index + 1));
    return [path.join(output, top, ...below), ...(mayBeRoot ? [path.join(output, ...below)] : [])];
  });
}

function contains(folder: string, file: string): boolean {
  return file.startsWith(path.join(folder, path.sep));
}
