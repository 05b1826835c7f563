import { type Command, InvalidArgumentError, Option } from 'commander';
import { readSeconds, type SearchFlags, withSearchFlags } from '../options.js';

export interface ServerOptions extends SearchFlags {
  readonly port: number;
  readonly host: string;
  readonly allowHost?: readonly string[];
  readonly language?: string;
  readonly logLevel: string;
  /** In milliseconds. */
  readonly slow: number;
}

/** The options of the commands that serve. */
export function withServerOptions(command: Command, logLevel: string): Command {
  const levels = ['info', 'warn', 'error', 'silent'];
  return withSearchFlags(command)
    .addOption(new Option('--port <n>', 'the port, or 0 for a free one').env('PORT').argParser(readPort).default(3000))
    .addOption(new Option('--host <address>', 'the address to listen on').env('APPSEARCH_HOST').default('127.0.0.1'))
    .option('--language <tag>', "the page's language: en (default), de, es, fr, or auto to follow each browser")
    .option('--allow-host <name...>', 'further names that the server answers to on loopback, for a proxy')
    .addOption(
      new Option('--log-level <level>', 'what to log').choices(levels).env('APPSEARCH_LOG_LEVEL').default(logLevel),
    )
    .addOption(
      new Option('--slow <seconds>', 'log searches slower than this').argParser(readSeconds).default(1000, '1'),
    );
}

function readPort(text: string): number {
  if (/^\d{1,5}$/.test(text.trim()) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0 to 65535.');
}
