// For an answer that is made of many independent searches, such as a record's lists or a search of all models.

import { failureKindOf } from '../engines/failures.js';
import { SearchError } from '../schema/errors.js';

/** Connections that one such answer holds at a time. */
const atOnce = 3;

/** Maps the items in order, a few at a time. After a failure no further one is started. */
export async function mapConcurrently<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const waiting = [...items.entries()];
  const worker = async (): Promise<void> => {
    for (let next = waiting.shift(); next; next = waiting.shift()) results[next[0]] = await work(next[1]);
  };
  await Promise.all(Array.from({ length: atOnce }, worker)).finally(() => waiting.splice(0));
  return results;
}

/** Whether only one of the searches has failed, so that the others are still worth an answer. An outage fails all. */
export function isPartialFailure(error: unknown): error is SearchError {
  return error instanceof SearchError && failureKindOf(error) !== 'lost' && failureKindOf(error) !== 'abandoned';
}
