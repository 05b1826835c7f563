import type { Refusal } from '../../loading.js';

// Bad data, a broken constraint, an error signalled by a trigger, and a value that was cut.
const aboutData = /^(22|23|45|01)/;
// No default for a column; MySQL's bad value, bad JSON and failed check.
const alsoAboutData = new Set([1364, 1366, 3140, 3819]);
const aboutParent = new Set([1216, 1452]);

export function refusalOf(error: unknown): Refusal | undefined {
  const {
    errno = 0,
    sqlState = '',
    sqlMessage = '',
  } = error as { errno?: number; sqlState?: string; sqlMessage?: string };
  if (!aboutData.test(sqlState) && !alsoAboutData.has(errno)) return undefined;
  const column = /^(?:Column|Field) '(.+)' |^CONSTRAINT `[^`]+\.([^`]+)` failed/.exec(sqlMessage);
  return {
    // The column that the server names is the scratch table's, and the row is counted within one statement.
    message: `${sqlMessage.replace(/ for column \S+ at row \d+$|(?: in value)? for column '[^']+'\.$/, ' for this column')}.`,
    columns: column ? [column[1] ?? column[2] ?? ''] : [],
    aboutParent: aboutParent.has(errno),
  };
}
