import { sql } from '../../sql/fragment.js';
import { type Lexicon, matchEnd, matchStart } from '../../sql/lexicon.js';

export const lexicon: Lexicon = {
  stems: (words, language) => sql`(
    SELECT json_agg(tsvector_to_array(to_tsvector(${language}::regconfig, word)) ORDER BY place)
    FROM unnest(${words}::text[]) WITH ORDINALITY w (word, place))`,

  marked: (pairs) => sql`(
    SELECT json_agg(regexp_replace(text, pattern, ${`${matchStart}\\&${matchEnd}`}, 'gi') ORDER BY place)
    FROM unnest(${pairs.map(([text]) => text)}::text[], ${pairs.map(([, pattern]) => pattern)}::text[])
      WITH ORDINALITY p (text, pattern, place))`,

  similarFrom: (likeness) => sql`SELECT set_config('pg_trgm.word_similarity_threshold', ${String(likeness)}, true)`,
};
