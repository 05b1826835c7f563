import { once } from 'node:events';
import { PassThrough, type Readable, type Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import { searchError } from '../schema/errors.js';
import { slicesOf } from './slices.js';

/** Text on its way to a reader. Both methods wait for the reader, and reject once it has gone or stalled. */
export interface Outlet {
  write(text: string): Promise<void>;
  end(text: string): Promise<void>;
  /** Frees what is still under way. The destination stays open. */
  discard(): void;
}

/** A quick reader never makes a write wait, so after so many characters other requests get their turn. */
const charactersAtOnce = 500_000;

/** `patience` is how many milliseconds the reader may take over one write. Without it there is no limit. */
export function openOutlet(destination: Writable, pack?: (text: Readable) => Readable, patience?: number): Outlet {
  const text = new PassThrough();
  let written = 0;
  let failure: Error | undefined;
  let interrupt: ((error: Error) => void) | undefined;
  // Racing each write against this promise would leave something behind for every one of them.
  const delivered = pipeline(pack?.(text) ?? text, destination, { end: false }).catch((error: unknown) => {
    failure = searchError('unavailable', [], 'The reader of the export has gone.', error);
    interrupt?.(failure);
  });

  const waitFor = async (event: Promise<unknown>): Promise<void> => {
    let timer: NodeJS.Timeout | undefined;
    await new Promise((resolve, reject) => {
      if (failure) reject(failure);
      interrupt = reject;
      event.then(resolve, reject);
      const giveUp = (): void => reject(searchError('timeout', [], 'The reader of the export has stopped reading.'));
      if (patience) timer = setTimeout(giveUp, patience);
    }).finally(() => clearTimeout(timer));
  };
  return {
    async write(piece) {
      for (const slice of slicesOf(piece)) {
        if (!text.write(slice)) await waitFor(once(text, 'drain'));
        written += slice.length;
        if (written > charactersAtOnce) written = await setImmediate(0);
      }
    },
    end(piece) {
      text.end(piece);
      return waitFor(delivered);
    },
    discard: () => void text.destroy(),
  };
}
