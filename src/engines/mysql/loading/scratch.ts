import type { Scratch, WritableColumn } from '../../loading.js';

const indexedLength = 100;

/** The server joins by nested loops, so every key needs an index, and creating one later would commit. */
export function scratchDefinition({ name, columns, keys }: Scratch): string {
  const definitions = columns.map(({ name: copy, like }) => {
    const type = typeof like === 'object' ? like.scratchType : like === 'number' ? 'bigint' : 'text';
    return `${copy} ${type} NULL`;
  });
  const part = (copy: string): string => {
    const like = columns.find((column) => column.name === copy)?.like;
    return typeof like === 'object' && isLong(like) ? `${copy}(${indexedLength})` : copy;
  };
  const indexes = [['place'], ...keys].map((key) => `KEY (${key.map(part).join(', ')})`);
  return `CREATE TEMPORARY TABLE ${name} (${[...definitions, ...new Set(indexes)].join(', ')}) ENGINE = InnoDB`;
}

function isLong({ scratchType }: WritableColumn): boolean {
  const length = /^\w*(?:char|binary)\((\d+)/.exec(scratchType)?.[1];
  return length === undefined ? /^\w*(?:text|blob)\b/.test(scratchType) : Number(length) > indexedLength;
}
