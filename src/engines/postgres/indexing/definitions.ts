import { asTextSource } from '../../../query/value-tests.js';
import type { Table } from '../../../schema/table.js';
import type { Dialect } from '../../../sql/dialect.js';
import { join, type Sql, sql } from '../../../sql/fragment.js';
import type { IndexNeed } from '../../indexing.js';
import type { Installation } from '../installation.js';
import { name } from '../quoting.js';
import { asText, textForms } from '../text.js';

export function qualified(relation: Pick<Table, 'schema' | 'name'>): string {
  return `${name(relation.schema).text}.${name(relation.name).text}`;
}

/** What follows `CREATE INDEX … ON table`. Its expressions are the very ones that conditions compile to. */
export function definitionOf(need: IndexNeed, installation: Installation): string {
  const forms = textForms(installation);
  const gin = (value: Sql, operators = sql``): string => sql`USING gin ((${value})${operators})`.text;
  switch (need.kind) {
    case 'key':
    case 'order':
      return sql`(${join([...new Set([...need.columns, ...need.table.primaryKey])].map(name))})`.text;
    case 'document': {
      const stored = need.storeIn ?? need.document.stored;
      return gin(stored ? name(stored) : forms.documentOf(need.document, name, need));
    }
  }
  const operand = { value: name(need.column.name), type: need.column.type };
  const text = forms.textOf(operand, need, []);
  if (need.kind === 'equal') return sql`(lower(${text}))`.text;
  if (need.kind === 'substring') return gin(text, sql` ${name(installation.trigram ?? 'public')}.gin_trgm_ops`);
  return gin(operand.type.kind === 'tsvector' ? operand.value : forms.vectorOf(asText(operand), need.language, need));
}

/** A condition of the kind that the need is about, as a search would compile it. */
export function exampleOf(need: Exclude<IndexNeed, { kind: 'key' | 'order' }>, dialect: Dialect, row: Sql): Sql {
  const text = 'appsearch';
  if (need.kind === 'document') return dialect.hasWords(row, need.document, text, need);
  const { table, column } = need;
  const operand = { value: dialect.value(row, column), type: column.type, home: { row, table, column: column.name } };
  if (need.kind === 'equal') return dialect.test(operand, { kind: 'oneOf', values: [text] }, need);
  if (need.kind === 'substring') {
    const { type } = asTextSource({ path: [], attribute: column }).attribute;
    return dialect.test({ ...operand, type }, { kind: 'text', place: 'anywhere', text }, need);
  }
  return dialect.test(operand, { kind: 'words', text, language: need.language }, need);
}
