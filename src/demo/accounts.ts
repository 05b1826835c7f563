import { createHash, pbkdf2, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';
import type { Knex } from 'knex';

export const publishedPassword = 'open-sesame';

/** The person who is logged in. Hooks get it as `user`. */
export interface Account {
  readonly id: number;
  readonly username: string;
  readonly isSuperuser: boolean;
  readonly companyId: number | null;
}

export async function findAccount(db: Knex, id: number): Promise<Account | undefined> {
  const row = await db('users').where({ id, is_active: true }).first();
  return row && { id, username: row.username, isSuperuser: Boolean(row.is_superuser), companyId: row.company_id };
}

/** The id of the active user with this password. A `replacement` stands in for the published one, which then fails. */
export async function authenticate(
  db: Knex,
  { username, password }: { username: string; password: string },
  replacement = publishedPassword,
): Promise<number | undefined> {
  const isReplacement = isSame(password, replacement);
  if (username.includes('\0') || (password === publishedPassword && !isReplacement)) return undefined;
  const row = await db('users').where({ username, is_active: true }).first('id', 'password');
  return row && (await matches(isReplacement ? publishedPassword : password, row.password)) ? row.id : undefined;
}

/** Hashes are in Django's format, so users from a Django fixture keep their passwords. */
async function matches(password: string, stored: string): Promise<boolean> {
  const [, iterations, salt, hash] = /^pbkdf2_sha256\$([1-9]\d*)\$([^$]+)\$(.+)$/.exec(stored) ?? [];
  if (!salt || !hash) return false;
  const derived = await promisify(pbkdf2)(password, salt, Number(iterations), 32, 'sha256');
  return isSame(derived.toString('base64'), hash);
}

function isSame(a: string, b: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(a), digest(b));
}
