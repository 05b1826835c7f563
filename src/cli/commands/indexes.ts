import { type Command, InvalidArgumentError, Option } from 'commander';
import type { IndexAdvice, Indexing } from '../../engines/indexing.js';
import { smallTable } from '../../sql/planning/statistics.js';
import { withDatabase } from '../database.js';
import { describeFailure } from '../failure.js';
import { createCommand, type SharedOptions } from '../options.js';
import { registryFor } from '../registry.js';

interface IndexesOptions extends SharedOptions {
  readonly apply?: boolean;
  readonly migration?: string;
  readonly storedVectors?: boolean;
  readonly ignoreAccents?: boolean;
  readonly minRows: number;
  readonly sql?: boolean;
}

const searchesShown = 6;

export function indexesCommand(): Command {
  return createCommand('indexes')
    .description('list the indexes that the searches lack, and build them')
    .addOption(
      new Option('--apply', 'build them; only a FULLTEXT index on MySQL or MariaDB blocks writes').conflicts(
        'migration',
      ),
    )
    .option('--migration <dir>', 'write a Knex migration that builds them')
    .option('--stored-vectors', 'also add a stored vector for each fulltext; this changes the table')
    .option('--ignore-accents', 'advise for a search that runs with the option ignoreAccents')
    .option('--min-rows <n>', 'pass over tables with fewer rows', readCount, smallTable)
    .option('--sql', 'also print the statements')
    .action(async (options: IndexesOptions) => {
      const { openService } = await import('../../service/service.js');
      const { indexNeeds } = await import('../../results/indexes/needs.js');
      const registry = await registryFor(options);
      await withDatabase({ ...options, writes: options.apply }, async (db) => {
        const service = await openService({ db, registry, ignoreAccents: options.ignoreAccents });
        const advice = await service.engine.indexing.advise(await indexNeeds(service, options));
        if (advice.length === 0) {
          console.log(`No index is missing. Tables under ${options.minRows.toLocaleString('en')} rows need none.`);
        } else if (options.apply) {
          await buildAll(service.engine.indexing, advice);
        } else if (options.migration !== undefined) {
          const { writeIndexMigration } = await import('../index-migration.js');
          console.log(`Wrote ${await writeIndexMigration(advice, options.migration)}`);
        } else {
          for (const item of advice) console.log(describe(item, options.sql));
          console.log(
            `\n${advice.length} missing. Build them with --apply, or write a migration with --migration DIR.`,
          );
        }
      });
    });
}

function describe({ title, serves, up }: IndexAdvice, withSql?: boolean): string {
  const more = serves.length > searchesShown ? `, and ${serves.length - searchesShown} more` : '';
  const lines = [
    `serves ${serves.slice(0, searchesShown).join(', ')}${more}`,
    ...(withSql ? up.map((statement) => `${statement};`) : []),
  ];
  return [title, ...lines].join('\n    ');
}

/** One that fails does not stop the others. */
async function buildAll(indexing: Indexing, advice: readonly IndexAdvice[]): Promise<void> {
  const { stderr } = process;
  let failed = 0;
  for (const [index, item] of advice.entries()) {
    const heading = `[${index + 1}/${advice.length}] ${item.title}`;
    const show = (text: string): void => {
      if (stderr.isTTY) stderr.write(`\r\x1b[K${text.slice(0, (stderr.columns || 80) - 1)}`);
    };
    const started = Date.now();
    show(heading);
    const outcome = await indexing
      .build(item, (status) => show(`${heading}: ${status}`))
      .then(
        () => `built in ${((Date.now() - started) / 1000).toFixed(1)} s`,
        (error: unknown) => {
          failed++;
          return `failed: ${describeFailure(error)}`;
        },
      );
    show('');
    console.log(`${heading}: ${outcome}`);
  }
  if (failed > 0) throw new Error(`${failed} of ${advice.length} could not be built. Run the command again to go on.`);
}

function readCount(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}
