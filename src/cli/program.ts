import { createRequire } from 'node:module';
import { Command } from 'commander';
import { demoCommand } from './commands/demo.js';
import { dumpdataCommand } from './commands/dumpdata.js';
import { indexesCommand } from './commands/indexes.js';
import { initCommand } from './commands/init.js';
import { loaddataCommand } from './commands/loaddata.js';
import { searchCommand } from './commands/search.js';
import { serveCommand } from './commands/serve.js';
import { sphinxCommand } from './commands/sphinx.js';
import { describeFailure } from './failure.js';

const { version, description } = createRequire(import.meta.url)('../../package.json') as {
  version: string;
  description: string;
};

/** Each command imports its heavy modules inside its action, so that the others and `--help` start quickly. */
export function createProgram(): Command {
  const program = new Command('appsearch').description(description).version(version);
  program.configureOutput({
    outputError: (text, write) => write(`appsearch: ${describeFailure(text.replace(/^error: /, ''))}\n`),
  });
  const commands: Command[] = [
    // In the order of the help text.
    demoCommand(),
    serveCommand(),
    searchCommand(),
    initCommand(),
    indexesCommand(),
    loaddataCommand(),
    dumpdataCommand(),
    sphinxCommand(),
  ];
  for (const command of commands) program.addCommand(command.copyInheritedSettings(program));
  return program;
}
