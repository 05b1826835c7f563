import { join, sql } from '../../../sql/fragment.js';
import { type Lexicon, matchEnd, matchStart } from '../../../sql/lexicon.js';
import { literal } from '../quoting.js';
import type { Server } from '../server.js';
import { regExpOf } from '../text.js';
import { stemsOf } from './phrases.js';

export function lexiconFor({ product }: Server): Lexicon {
  const marking = literal(`${matchStart}${product === 'MariaDB' ? '\\0' : '$0'}${matchEnd}`);
  return {
    stems: (words, language) => literal(JSON.stringify(words.map((word) => stemsOf(word, language)))),
    marked(pairs) {
      const texts = pairs.map(
        ([text, pattern]) =>
          sql`REGEXP_REPLACE(${literal(text)} COLLATE utf8mb4_bin, ${regExpOf(pattern)}, ${marking})`,
      );
      return sql`JSON_ARRAY(${join(texts)})`;
    },
  };
}
