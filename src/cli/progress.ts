import type { WriteStream } from 'node:tty';
import { Presets, SingleBar } from 'cli-progress';

export interface ProgressBar {
  /** `read` and `total` are in bytes. */
  update(step: string, read: number, total: number): void;
  stop(): void;
}

/** Off a terminal, files smaller than this load too quickly to be worth a line. */
const leastReported = 2 * 1024 * 1024;

/** Shows how much of some files has been read: as a bar on a terminal, and elsewhere as a line for each quarter. */
export function progressBar(stream: WriteStream): ProgressBar {
  if (!stream.isTTY) return progressLines(stream);
  // With wrapping left on, an interruption leaves the terminal as it was.
  const options = { stream, format: '{step} {bar} {percentage}% {duration_formatted}', linewrap: true };
  const bar = new SingleBar({ ...options, clearOnComplete: true, gracefulExit: false }, Presets.shades_classic);
  return {
    update: (step, read, total) => (bar.isActive ? bar.update(read, { step }) : bar.start(total, read, { step })),
    stop: () => bar.stop(),
  };
}

function progressLines(stream: WriteStream): ProgressBar {
  let last = '';
  return {
    update(step, read, total) {
      const line = `${step}: ${Math.floor((4 * read) / total) * 25}%\n`;
      if (total >= leastReported && line !== last) stream.write(line);
      last = line;
    },
    stop() {},
  };
}
