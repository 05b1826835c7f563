import fs from 'node:fs/promises';
import path from 'node:path';
import type { KeywordIndex } from '../../registry/model.js';
import { ConfigurationError } from '../../schema/errors.js';
import { alphabet, unspaced } from './alphabet.js';
import { attributeOf, isText, nameOf, partOf, putAt } from './encoding.js';
import { type Server, serversAt } from './server.js';

const heading = '# Written by "appsearch sphinx config". Remove this line to keep the file from being written again.';

type Setting = readonly [name: string, value: string];

/** Writes a configuration file for each server into `folder`, beside a folder for its data. Returns the files. */
export async function writeConfigurations(
  urls: readonly string[],
  indexes: readonly KeywordIndex[],
  folder: string,
): Promise<string[]> {
  const servers = serversAt(urls);
  const names = indexes.map(({ names: [name] }) => name);
  const twice = names.find((name, place) => names.indexOf(name) !== place);
  if (twice) throw new ConfigurationError(`Two models write to the keyword index "${twice}". Give one another name.`);

  const files = servers.map((server, place) => {
    const data = path.resolve(folder, servers.length > 1 ? `sphinx-${place + 1}` : 'sphinx');
    return { server, data, file: `${data}.conf` };
  });
  for (const { file } of files) {
    const present = await fs.readFile(file, 'utf8').catch(() => heading);
    if (!present.startsWith(heading))
      throw new ConfigurationError(`${file} is not appsearch's, so it is kept. Name another folder.`);
  }
  for (const { server, data, file } of files) {
    const others = servers.filter((other) => other !== server);
    const sections = [...indexes.flatMap((index) => indexSections(index, others, data)), daemon(server, others, data)];
    await fs.mkdir(data, { recursive: true });
    await fs.writeFile(file, `${[heading, ...sections].join('\n\n')}\n`);
  }
  return files.map(({ file }) => file);
}

function indexSections(index: KeywordIndex, others: readonly Server[], data: string): string[] {
  const part = partOf(index, others.length + 1);
  const realTime = section(`index ${part}`, [
    ['type', 'rt'],
    ['path', pathIn(data, part)],
    ['rt_mem_limit', '256M'],
    ...index.fields.map(({ field }): Setting => ['rt_field', nameOf(field.key)]),
    ...index.attributes.map(
      (field): Setting => [isText(field.type) ? 'rt_attr_string' : 'rt_attr_bigint', attributeOf(field)],
    ),
    ['rt_attr_bigint', putAt],
    ['morphology', index.language === 'simple' ? 'none' : `libstemmer_${index.language}`],
    ['ngram_len', '1'],
    ['ngram_chars', unspaced],
    ['charset_table', alphabet(index.ignoreAccents).join(', \\\n    ')],
  ]);
  if (others.length === 0) return [realTime];
  const agents = others.map(({ host, agentPort }): Setting => ['agent', `${host}:${agentPort}:${part}`]);
  return [realTime, section(`index ${nameOf(index.names[0])}`, [['type', 'distributed'], ['local', part], ...agents])];
}

function daemon({ host, port, agentPort }: Server, others: readonly Server[], data: string): string {
  return section('searchd', [
    ['listen', `${host}:${port}:mysql41`],
    ...(others.length > 0 ? [['listen', `${host}:${agentPort}`] as const] : []),
    ['log', pathIn(data, 'searchd.log')],
    ['pid_file', pathIn(data, 'searchd.pid')],
    ['binlog_path', pathIn(data, '')],
    ['workers', 'threads'],
    ['max_packet_size', '128M'],
    // An expression is evaluated by recursion, and a search may have hundreds of conditions.
    ['thread_stack', '4M'],
  ]);
}

function pathIn(folder: string, name: string): string {
  return path.join(folder, name).replaceAll('#', '\\#');
}

function section(title: string, settings: readonly Setting[]): string {
  return [`${title} {`, ...settings.map(([name, value]) => `  ${name} = ${value}`), '}'].join('\n');
}
