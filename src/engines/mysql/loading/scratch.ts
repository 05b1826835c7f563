import type { Scratch, WritableColumn } from '../../loading.js';
import { name as quoted, render } from '../quoting.js';
import type { MysqlColumn } from './columns.js';

const indexedLength = 100;

/** The statements that create a scratch table, and that make the defaults of its columns ready for use. */
export function creatingScratch(scratch: Scratch): string[] {
  const prepared = scratch.columns.flatMap(
    ({ like }) => (typeof like === 'object' && (like as MysqlColumn).preparation) || [],
  );
  return [...prepared, definitionOf(scratch)];
}

/** The server joins by nested loops, so every key needs an index, and creating one later would commit. */
function definitionOf({ name, columns, keys }: Scratch): string {
  const definitions = columns.map(({ name: copy, like }) => {
    const type = typeof like === 'object' ? like.scratchType : like === 'number' ? 'bigint' : 'text';
    return `${copy} ${type} NULL`;
  });
  const part = (copy: string): string => {
    const like = columns.find((column) => column.name === copy)?.like;
    return typeof like === 'object' && isLong(like) ? `${copy}(${indexedLength})` : copy;
  };
  const indexes = [['place'], ...keys].map((key) => `KEY (${key.map(part).join(', ')})`);
  // Under `sql_require_primary_key` even a temporary table needs one.
  const rowNumber = 'appsearch_row bigint AUTO_INCREMENT PRIMARY KEY';
  const all = [...definitions, rowNumber, ...namesForDefaults(columns), ...new Set(indexes)];
  return `CREATE TEMPORARY TABLE ${name} (${all.join(', ')}) ENGINE = InnoDB`;
}

/** A default such as `price * 2` is worked out on the scratch row, which therefore has `price` by its own name too. */
function namesForDefaults(columns: Scratch['columns']): string[] {
  const defaults = columns.map(({ like }) => (typeof like === 'object' ? like.default : '')).join(' ');
  return columns.flatMap(({ name: copy, like }) => {
    if (typeof like !== 'object' || columns.some(({ name }) => name === like.name.toLowerCase())) return [];
    const own = render(quoted(like.name), String);
    // A generated column can use only a default that is the same every time.
    const value = /^(_utf8mb4\b|'|-?\d+(\.\d+)?$)/.test(like.default ?? '')
      ? `COALESCE(${copy}, ${like.default})`
      : copy;
    return defaults.includes(own) ? `${own} ${like.scratchType} AS (${value}) VIRTUAL` : [];
  });
}

function isLong({ scratchType }: WritableColumn): boolean {
  const length = /^\w*(?:char|binary)\((\d+)/.exec(scratchType)?.[1];
  return length === undefined ? /^\w*(?:text|blob)\b/.test(scratchType) : Number(length) > indexedLength;
}
