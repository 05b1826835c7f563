import type { Document } from '../../registry/model.js';
import { type Sql, sql } from '../../sql/fragment.js';
import { type Lexicon, matchEnd, matchStart } from '../../sql/lexicon.js';

export function lexiconOver(vectorOf: (row: Sql, document: Document) => Sql): Lexicon {
  return {
    stems: (words, language) => sql`(
    SELECT json_agg(tsvector_to_array(to_tsvector(${language}::regconfig, word)) ORDER BY place)
    FROM unnest(${words}::text[]) WITH ORDINALITY w (word, place))`,

    marked: (pairs) => sql`(
    SELECT json_agg(regexp_replace(text, pattern, ${`${matchStart}\\&${matchEnd}`}, 'gi') ORDER BY place)
    FROM unnest(${pairs.map(([text]) => text)}::text[], ${pairs.map(([, pattern]) => pattern)}::text[])
      WITH ORDINALITY p (text, pattern, place))`,

    rawQuery(row, document, text) {
      const [vector, query] = [vectorOf(row, document), sql`to_tsquery(${document.language}::regconfig, ${text})`];
      return { matches: sql`${vector} @@ ${query}`, rank: sql`ts_rank(${vector}, ${query})` };
    },

    similarFrom: (likeness) => sql`SELECT set_config('pg_trgm.word_similarity_threshold', ${String(likeness)}, true)`,
  };
}
