import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export interface TemporaryFolder {
  readonly path: string;
  remove(): Promise<void>;
}

// It waits for its input to close, then up to ten seconds for the file $2 to go. A program that was still writing can
// make the first removal fail.
const cleaner = `read -r _; n=0; while [ -e "$2" ] && [ $((n += 1)) -le 50 ]; do sleep 0.2; done
rm -rf "$1" || { sleep 2; rm -rf "$1"; }`;

/**
 * A private folder that is removed however this process ends, even by SIGKILL: a shell waits on a pipe from it.
 * `busyFile` names a file in the folder that exists while another program uses it. Windows has no such shell, so
 * there only `remove` cleans up.
 */
export function temporaryFolder(busyFile?: string): TemporaryFolder {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'appsearch-'));
  const args = ['-c', cleaner, 'appsearch-cleaner', folder, busyFile ? path.join(folder, busyFile) : ''];
  // Detached, so that Ctrl-C does not reach it.
  const shell =
    process.platform === 'win32'
      ? undefined
      : spawn('/bin/sh', args, { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
  shell?.on('error', () => {}).unref();
  // The shell comes a moment after the end of this process. Where it can, the process cleans up by itself.
  const atExit = (): void => {
    if (!busyFile) fs.rmSync(folder, { recursive: true, force: true });
  };
  process.once('exit', atExit);
  return {
    path: folder,
    async remove() {
      process.off('exit', atExit);
      await fs.promises.rm(folder, { recursive: true, force: true, maxRetries: 3 });
      shell?.kill();
    },
  };
}
