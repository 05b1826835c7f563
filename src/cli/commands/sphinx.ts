import { Command } from 'commander';
import { indexedModels } from '../../registry/indexed-models.js';
import { ConfigurationError } from '../../schema/errors.js';
import type { Service } from '../../service/service.js';
import { withDatabase } from '../database.js';
import { createCommand, keywordEngineOption, type SharedOptions } from '../options.js';
import { registryFor } from '../registry.js';

interface Options extends SharedOptions {
  readonly keywordEngine: string[];
}

const usualUrl = 'sphinx://127.0.0.1:9306';

export function sphinxCommand(): Command {
  const subcommand = (name: string): Command =>
    createCommand(name, 'a folder with search modules').addOption(keywordEngineOption().default([usualUrl], usualUrl));
  return new Command('sphinx')
    .description('set up Sphinx for the models that have a keywordIndex')
    .addCommand(
      subcommand('config')
        .description('write the configuration of each searchd')
        .argument('[folder]', 'where the configuration and the data go', 'sphinx')
        .action(configure),
    )
    .addCommand(
      subcommand('fill')
        .description('fill or refresh the indexes from the database')
        .argument('[model...]', 'the models (default: all)')
        .action(fill),
    );
}

async function configure(folder: string, options: Options): Promise<void> {
  const { writeConfigurations } = await import('../../engines/sphinx/configuration.js');
  const indexes = await withIndexes(options, async ({ models }, keys) =>
    keys.flatMap((key) => models.get(key)?.keywordIndex ?? []),
  );
  for (const file of await writeConfigurations(options.keywordEngine, indexes, folder)) {
    console.log(`Wrote ${file}. To start it, run: searchd --config "${file}"`);
  }
}

async function fill(chosen: string[], options: Options): Promise<void> {
  const { fillIndex, requireIndex } = await import('../../results/keyword-index/indexing.js');
  const { SingleBar } = await import('cli-progress');
  await withIndexes(options, async (service, all) => {
    const models = (chosen.length > 0 ? chosen : all).map((key) => requireIndex(service, key).model);
    console.error(`Writing to ${options.keywordEngine.join(', ')}`);
    for (const { key, table } of models) {
      const { rows } = await service.engine.read(service.settings.reading.catalog, (session) => session.facts(table));
      const bar = new SingleBar({ format: `${key} {bar} {value} of about {total}`, clearOnComplete: true });
      bar.start(Math.round(rows), 0);
      const { records, removed } = await fillIndex(service, key, (done) => {
        bar.setTotal(Math.max(bar.getTotal(), done + 1));
        bar.update(done);
      }).finally(() => bar.stop());
      console.log(`${key}: ${records} indexed, ${removed} removed`);
    }
  });
}

async function withIndexes<T>(options: Options, work: (service: Service, models: string[]) => Promise<T>): Promise<T> {
  const { openService } = await import('../../service/service.js');
  const registry = await registryFor(options);
  return withDatabase(options, async (db) => {
    const service = await openService({ db, registry, keywordEngine: options.keywordEngine });
    const keys = indexedModels(service.models).map(({ key }) => key);
    if (keys.length > 0) return work(service, keys);
    throw new ConfigurationError(
      'No model has a keywordIndex. Add one to a search module, and name its folder with --search.',
    );
  });
}
