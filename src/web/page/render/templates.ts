import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import ejs from 'ejs';
import { ConfigurationError } from '../../../schema/errors.js';
import { didYouMean } from '../../../schema/nearest.js';

const files = {
  page: 'page',
  search: 'search',
  form: 'search-form',
  results: 'results-list',
  conditions: 'conditions',
  filters: 'filters',
  table: 'table',
  toolbar: 'toolbar',
  everywhere: 'everywhere',
  count: 'count',
  advice: 'advice',
  facets: 'facets',
  start: 'start',
  record: 'record',
  related: 'related',
  summary: 'summary',
  setup: 'summary-setup',
  groups: 'summary-groups',
  chart: 'chart',
};

const replaceable = ['search', 'form', 'results'] as const;

export type TemplateName = keyof typeof files;
export type Templates = Readonly<Record<TemplateName, (locals: object) => string>>;

/** Paths of EJS files to use in place of the built-in ones. */
export type TemplateFiles = Partial<Record<(typeof replaceable)[number], string | URL>>;

const builtIn = new Map<TemplateName, Templates[TemplateName]>();

/** Compiles every template once, so that a faulty one stops the start and no search waits for the disk. */
export function compileTemplates(replacements: TemplateFiles = {}): Templates {
  const names = Object.keys(files) as TemplateName[];
  const unknown = Object.keys(replacements).find((name) => !replaceable.some((known) => known === name));
  if (unknown) throw new ConfigurationError(`There is no template "${unknown}".${didYouMean(unknown, replaceable)}`);
  const compiled = names.map((name) => {
    const replacement = replacements[name as keyof TemplateFiles];
    if (replacement) return [name, compile(replacement, { cache: true })];
    const file = new URL(`../../../../views/${files[name]}.ejs`, import.meta.url);
    // Without `with`, a template runs several times faster.
    const fast = { strict: true, destructuredLocals: ['search', 't', 'part', 'data'], compileDebug: false };
    builtIn.set(name, builtIn.get(name) ?? compile(file, { ...fast, rmWhitespace: true }));
    return [name, builtIn.get(name)];
  });
  return Object.fromEntries(compiled);
}

function compile(file: string | URL, options: ejs.Options): Templates[TemplateName] {
  const filename = file instanceof URL ? fileURLToPath(file) : file;
  try {
    return ejs.compile(fs.readFileSync(filename, 'utf8'), { ...options, filename }) as ejs.TemplateFunction;
  } catch (cause) {
    const [reason] = (cause as Error).message.split('\n');
    throw new ConfigurationError(`The template ${filename} cannot be used: ${reason}`, { cause });
  }
}
