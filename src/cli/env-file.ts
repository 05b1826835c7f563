import fs from 'node:fs';
import { parse } from 'dotenv';
import { ConfigurationError } from '../schema/errors.js';

/** A setting of ours that is missed would send a command to another database, or leave a server open. */
const OUR_SETTING = /^[^#\w]*(?:\w+\s+|env:)?(DATABASE_URL|APPSEARCH_\w+)\b/i;

/** Adds the file's settings to `env`, where that lacks them. An empty value is no setting. */
export function loadEnvFile(file: string, env: NodeJS.ProcessEnv): void {
  // Compose files and scripts pass a variable that they lack as an empty one.
  for (const name of Object.keys(env)) {
    if (env[name] === '' && (name === 'PORT' || OUR_SETTING.test(name))) delete env[name];
  }
  // Python projects often have a folder of this name.
  if (!fs.existsSync(file) || fs.statSync(file).isDirectory()) return;
  const text = decode(fs.readFileSync(file));
  const settings = parse(text);
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const name = OUR_SETTING.exec(line)?.[1]?.toUpperCase();
    const fault = name && !env[name] && faultIn(name, line, settings[name]);
    if (fault) throw new ConfigurationError(`${file}, line ${index + 1}: ${fault}`);
  }
  for (const [name, value] of Object.entries(settings)) {
    if (value && !env[name]) env[name] = value;
  }
}

function faultIn(name: string, line: string, value: string | undefined): string | undefined {
  if (value === undefined) return `write this setting as ${name}=value.`;
  if (value.includes('\uFFFD')) return `${name} is not valid UTF-8. Save the file as UTF-8.`;
  if (/^[“”‘’]/.test(value)) return `${name} stands in curly quotes. Use straight ones.`;
  if (line.includes(`=${value}#`)) return `the # in ${name} would start a comment. Put the value in quotes.`;
  return undefined;
}

/** Windows PowerShell and Notepad write UTF-16. Without a byte-order mark, its zero bytes give it away. */
function decode(bytes: Buffer): string {
  const mark = bytes.subarray(0, 2).toString('hex');
  const zero = bytes.indexOf(0);
  if (mark === 'fffe' || (mark !== 'feff' && zero % 2 === 1)) return new TextDecoder('utf-16le').decode(bytes);
  return new TextDecoder(mark === 'feff' || zero >= 0 ? 'utf-16be' : 'utf-8').decode(bytes);
}
