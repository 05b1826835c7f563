import { distance } from 'fastest-levenshtein';
import { t } from './messages.js';

const longestName = 200;
const bare = (name: string): string => name.toLowerCase().replaceAll(/[\s_-]/g, '');

/** The valid name that `typed` is most likely a slip for, if any is near enough. */
export function nearest(typed: string, names: Iterable<string>, mostEdits?: number): string | undefined {
  const wanted = bare(typed.slice(0, longestName));
  let best: string | undefined;
  let least = (mostEdits ?? Math.max(2, Math.floor(wanted.length / 2.5))) + 1;
  for (const name of names) {
    const edits = distance(wanted, bare(name));
    if (edits < least && edits < wanted.length) [best, least] = [name, edits];
  }
  return best;
}

/** A sentence to append to an error, with its leading space, or nothing. */
export function didYouMean(typed: string, names: Iterable<string>): string {
  const name = nearest(typed, names);
  return name === undefined ? '' : ` ${t('schema.didYouMean', { name })}`;
}
