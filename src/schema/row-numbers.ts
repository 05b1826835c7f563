import type { Column } from './table.js';

/** The comment on the key that a table gets if the file that it is made from has none. */
export const rowNumberComment = 'Numbers the rows in the order in which they were loaded.';

/** No file has seen these numbers, so a column of another file cannot refer to them, however well its values fit. */
export function numbersLoadedRows({ comment }: Column): boolean {
  return comment === rowNumberComment;
}
