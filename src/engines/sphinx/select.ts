import type { Bound } from '../../query/search.js';
import type { KeywordIndex, SortKey } from '../../registry/model.js';
import { integerGrid, onGrid } from '../../sql/numbers.js';
import { wholeSpellings, wordSpellings } from '../../sql/spellings.js';
import type { IndexFilter, Lookup, Words } from '../keyword-engine.js';
import { attributeOf, idOf, literalOf, nameOf, noNumber, quote } from './encoding.js';

/** Every keyword becomes a phrase of its letters and digits, so nothing that people type is an operator. */
export function phrasesOf(keywords: Words): string {
  const phrase = (text: string): string => `"${text.replaceAll(/[^\p{L}\p{N}\p{M}]+/gu, ' ').toLowerCase()}"`;
  return keywords
    .map(({ text, excluded }) => {
      // The index drops a combining accent, so the decomposed `café` would find `cafe`.
      const spellings = wordSpellings(text).filter((spelling) => spelling === spelling.normalize('NFC'));
      const phrases = [...new Set(spellings.map(phrase))];
      return `${excluded ? '-' : ''}${phrases.length > 1 ? `(${phrases.join(' | ')})` : phrases[0]}`;
    })
    .join(' ');
}

export function selectHits(index: KeywordIndex, lookup: Lookup, timeout: number): string {
  const { keywords, fields, filters, groupBy, offset, limit } = lookup;
  const outputs = ['id', 'WEIGHT() AS appsearch_weight'];
  const conditions: string[] = [];
  const fieldNames = fields.map(({ field }) => nameOf(field.key));
  if (keywords.length > 0) conditions.push(`MATCH(${quote(`@(${fieldNames.join(',')}) ${phrasesOf(keywords)}`)})`);
  if (filters.length > 0) {
    // WHERE knows neither OR nor NOT, but an expression does.
    outputs.push(`${expressionOf(index, { kind: 'and', parts: filters })} AS appsearch_passes`);
    conditions.push('appsearch_passes = 1');
  }

  const order = lookup.sort.flatMap(({ field, descending }, place) => {
    const term = `${attributeOf(field)} ${descending ? 'DESC' : 'ASC'}`;
    if (descending || !field.nullable) return term;
    outputs.push(`(${attributeOf(field)} = ${literalOf(field, null)}) AS appsearch_null${place}`);
    return [`appsearch_null${place} ASC`, term];
  });
  const best = 'appsearch_weight DESC, id DESC';
  if (groupBy) outputs.push('COUNT(*) AS appsearch_size');
  const weights = fields.map(({ weight }, place) => `${fieldNames[place]} = ${weight}`);
  return [
    `SELECT ${outputs.join(', ')} FROM ${lookup.names.map(nameOf).join(', ')}`,
    conditions.length > 0 ? `WHERE ${conditions.join(' AND ')}` : '',
    groupBy ? `GROUP BY ${attributeOf(groupBy)} WITHIN GROUP ORDER BY ${best}` : '',
    `ORDER BY ${order.length > 0 ? [...order, tieBreaker(lookup.sort)].join(', ') : best}`,
    `LIMIT ${offset}, ${limit}`,
    // Groups are counted exactly only while there are no more of them than `max_matches`.
    `OPTION max_matches = ${Math.max(offset + limit, groupBy ? 10_000 : 1)}, field_weights = (${weights.join(', ')}),`,
    // By default a word that half of the records have counts against them.
    `idf = 'plain,tfidf_normalized',`,
    // The client gives up first. This only stops the server from working on.
    `max_query_time = ${timeout + 1000}, agent_query_timeout = ${Math.ceil(timeout / 2)}`,
  ].join(' ');
}

function tieBreaker(sort: readonly SortKey[]): string {
  return sort.at(-1)?.descending ? 'id DESC' : 'id ASC';
}

function expressionOf(index: KeywordIndex, filter: IndexFilter): string {
  if (filter.kind === 'not') return `(${expressionOf(index, filter.part)} = 0)`;
  if (filter.kind !== 'test') {
    const parts = filter.parts.map((part) => expressionOf(index, part));
    if (parts.length === 0) return filter.kind === 'and' ? '1' : '0';
    return `(${parts.join(` ${filter.kind.toUpperCase()} `)})`;
  }

  const { field } = filter;
  const test = field.type.kind === 'integer' ? onGrid(filter.test, integerGrid(64)) : filter.test;
  const name = attributeOf(field);
  if (test.kind === 'oneOf') {
    if (test.values.length === 0) return '0';
    if (field === index.key) return `IN(id, ${test.values.map(idOf).join(', ')})`;
    const values = field.type.kind === 'text' ? wholeSpellings(test.values) : test.values;
    return `IN(${name}, ${values.map((value) => literalOf(field, value)).join(', ')})`;
  }
  const limit = (bound: Bound | undefined, sign: string): string[] =>
    bound ? [`${name} ${sign}${bound.inclusive ? '=' : ''} ${literalOf(field, bound.value)}`] : [];
  return `(${[`${name} > ${noNumber}`, ...limit(test.from, '>'), ...limit(test.to, '<')].join(' AND ')})`;
}
