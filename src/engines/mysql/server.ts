import { sql } from '../../sql/fragment.js';
import type { Session } from '../session.js';
import { builtInStopWords, type Vocabulary } from './fulltext/indexes.js';
import { withoutAccents } from './fulltext/phrases.js';
import { name } from './quoting.js';

/** What a statement's form depends on. */
export interface Server {
  readonly product: 'MariaDB' | 'MySQL';
  /** Whether transactions see one snapshot unless told otherwise. */
  readonly readsRepeatably: boolean;
  /** Whether it is MySQL, and the pool's connections ask for results in a character set that lacks some characters. */
  readonly narrowsResults: boolean;
  /** Whether it has MariaDB's JSON_TABLE, which came with 10.6. */
  readonly looksUpByJson: boolean;
}

export async function identifyServer({ rows }: Session): Promise<Server> {
  const [[version, results] = []] = await rows(sql`SELECT VERSION(), @@character_set_results`);
  const product = /mariadb/i.test(version ?? '') ? 'MariaDB' : 'MySQL';
  const [[isolation] = []] = await rows(
    product === 'MariaDB' ? sql`SELECT @@tx_isolation` : sql`SELECT @@transaction_isolation`,
  );
  return {
    product,
    readsRepeatably: isolation === 'REPEATABLE-READ',
    narrowsResults: product === 'MySQL' && results !== 'utf8mb4',
    looksUpByJson: product === 'MariaDB' && !/^10\.[0-5]\./.test(version ?? ''),
  };
}

export async function readVocabulary({ rows }: Session): Promise<Vocabulary> {
  const [[shortest, longest, ownList] = []] = await rows(sql`
    SELECT @@innodb_ft_min_token_size, @@innodb_ft_max_token_size,
      COALESCE(@@innodb_ft_user_stopword_table, @@innodb_ft_server_stopword_table)`);
  const [schema = '', table = ''] = ownList?.split('/') ?? [];
  const own = ownList ? await rows(sql`SELECT value FROM ${name(schema)}.${name(table)}`).catch(() => undefined) : [];
  // An index keeps the list that it was built with, which may be either.
  const words = own && [...builtInStopWords, ...own.map(([word]) => withoutAccents(word?.toLowerCase() ?? ''))];
  return { shortest: Number(shortest), longest: Number(longest), stopWords: words && new Set(words) };
}
