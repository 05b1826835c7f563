import fs from 'node:fs';
import path from 'node:path';

/** Who runs the server of a folder. */
export interface Owner {
  readonly pid: number;
  readonly since: number;
}

const heldHere = new Set<string>();
const fileIn = (folder: string): string => path.join(folder, 'owner.pid');

export function takeLock(folder: string): boolean {
  try {
    fs.writeFileSync(fileIn(folder), `${process.pid}\n`, { flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
  heldHere.add(folder);
  return true;
}

export function releaseLock(folder: string): void {
  heldHere.delete(folder);
  fs.rmSync(fileIn(folder), { force: true });
}

export function ownerOf(folder: string): Owner | undefined {
  try {
    return { pid: Number(fs.readFileSync(fileIn(folder), 'utf8')), since: fs.statSync(fileIn(folder)).mtimeMs };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

export function isGone(folder: string, { pid, since }: Owner): boolean {
  // The file is empty for an instant after it is made.
  if (!pid) return Date.now() - since > 1000;
  // A restarted container hands out the same process ids again.
  return pid === process.pid ? !heldHere.has(folder) : !isAlive(pid);
}

export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // In a container without an init process, nobody collects a killed orphan, and it goes on accepting signals.
    return process.platform !== 'linux' || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
