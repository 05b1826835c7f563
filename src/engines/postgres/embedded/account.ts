import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

/** Whom the server runs as. Empty for the current user. */
export interface Account {
  readonly uid?: number;
  readonly gid?: number;
}

/** PostgreSQL refuses root, so root runs it as the user who owns the data already, or else as `nobody`. */
export function accountFor(data: string): Account {
  if (process.getuid?.() !== 0) return {};
  const owner = fs.statSync(data, { throwIfNoEntry: false });
  if (owner && owner.uid !== 0) return { uid: owner.uid, gid: owner.gid };
  const idOfNobody = (flag: string): number => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' })) | 0;
  return { uid: idOfNobody('-u'), gid: idOfNobody('-g') };
}

/** Gives a data folder the owner and mode that PostgreSQL insists on, which a copy or a restore loses. */
export function handOver(data: string, { uid, gid }: Account): void {
  fs.chmodSync(data, 0o700);
  if (uid === undefined || gid === undefined || fs.statSync(data).uid === uid) return;
  for (const entry of [...fs.readdirSync(data, { recursive: true, encoding: 'utf8' }), '.']) {
    fs.lchownSync(path.join(data, entry), uid, gid);
  }
}

/**
 * The data folder's name for a program that is started inside it. Another account may be unable to walk there from `/`
 * (root's home and `mktemp -d` have mode 0700); Linux's link to the working folder needs no such walk.
 */
export function nameFromInside(data: string, account: Account): string {
  return account.uid !== undefined && process.platform === 'linux' ? '/proc/self/cwd' : data;
}
