import type { WriteStream } from 'node:tty';
import { Presets, SingleBar } from 'cli-progress';

export interface ProgressBar {
  update(progress: { readonly read: number; readonly total: number }): void;
  stop(): void;
}

/** Shows how much of some files has been read, and then `afterwards`. It shows nothing off a terminal. */
export function progressBar(stream: WriteStream, afterwards: string): ProgressBar {
  // With wrapping left on, an interruption leaves the terminal as it was.
  const options = { stream, format: '{step} {bar} {percentage}% {duration_formatted}', linewrap: true };
  const bar = new SingleBar({ ...options, clearOnComplete: true, gracefulExit: false }, Presets.shades_classic);
  let started = false;
  return {
    update({ read, total }) {
      if (!started) bar.start(total, read, { step: 'Reading' });
      started = true;
      bar.update(read, { step: read < total ? 'Reading' : afterwards });
    },
    stop: () => bar.stop(),
  };
}
