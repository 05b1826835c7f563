import { Command, InvalidArgumentError, Option } from 'commander';
import type { SearchOptions } from '../service/settings.js';

/** What every command takes. */
export interface SharedOptions {
  readonly databaseUrl?: string;
  readonly search?: string;
}

/** What the commands take that work out models from the catalog. */
export interface SchemaFlags {
  readonly show?: readonly string[];
  readonly hide?: readonly string[];
  readonly guessRelations?: boolean;
}

/** What the commands that run searches take. */
export interface SearchFlags extends SchemaFlags {
  readonly locale?: string;
  readonly timeZone?: string;
  readonly keywordEngine?: string[];
  /** In milliseconds. */
  readonly timeout?: number;
}

const DAY_SECONDS = 86_400;

export function createCommand(
  name: string,
  aboutFolder = 'a folder with search modules (default: every table)',
): Command {
  return new Command(name)
    .option('--database-url <url>', 'the database (default: DATABASE_URL, else the embedded one)')
    .option('--search <dir>', aboutFolder);
}

export function withSchemaFlags(command: Command): Command {
  // A list of values after one flag would swallow the command's own arguments.
  const collect = (text: string, before: readonly string[] = []): string[] => [
    ...before,
    ...text.split(',').map((pattern) => pattern.trim()),
  ];
  return command
    .option('--show <patterns>', 'columns to show although they look secret: table or table.column, with *', collect)
    .option('--hide <patterns>', 'tables and columns to hide, written the same way', collect)
    .option('--no-guess-relations', 'follow only foreign keys, not columns that are merely named like one');
}

export function withSearchFlags(command: Command): Command {
  return withSchemaFlags(command)
    .addOption(new Option('--locale <tag>', 'how to read 03/04/2024 and 1,234, such as en-GB').env('APPSEARCH_LOCALE'))
    .addOption(new Option('--time-zone <name>', 'where days begin (default: UTC)').env('APPSEARCH_TIME_ZONE'))
    .addOption(
      new Option('--timeout <seconds>', 'the time limit of a search (default: 10)')
        .env('APPSEARCH_TIMEOUT')
        .argParser(readSeconds),
    )
    .addOption(keywordEngineOption());
}

export function searchOptionsOf(flags: SearchFlags): Omit<SearchOptions, 'db'> {
  const { locale, timeZone, timeout, keywordEngine, show, hide, guessRelations } = flags;
  return {
    guessRelations,
    overrides: { show, hide },
    locale: locale || undefined,
    timeZone: timeZone || undefined,
    keywordEngine: keywordEngine || undefined,
    limits: { timeout },
  };
}

export function keywordEngineOption(): Option {
  return new Option('--keyword-engine <urls>', 'the server of the keyword indexes, or several with commas between')
    .env('APPSEARCH_KEYWORD_ENGINE')
    .argParser((text) => (text.trim() ? text.split(',').map((url) => url.trim()) : undefined));
}

/** Seconds as typed, in milliseconds. */
export function readSeconds(text: string): number {
  const seconds = Number(text);
  if (seconds > 0 && seconds <= DAY_SECONDS) return Math.ceil(seconds * 1000);
  throw new InvalidArgumentError(`It must be a number of seconds above 0 and up to ${DAY_SECONDS}.`);
}
