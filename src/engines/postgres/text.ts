import type { Document } from '../../registry/model.js';
import { isTextArray } from '../../schema/column-type.js';
import type { Folding, Operand } from '../../sql/dialect.js';
import { join, type Sql, sql } from '../../sql/fragment.js';
import { wordSpellings } from '../../sql/spellings.js';
import type { Installation } from './installation.js';
import { literal, name } from './quoting.js';

/** The text expressions that conditions use. An index serves a condition only if it is built on the very same ones. */
export interface TextForms {
  /** `terms` are what it will be compared with. Left out, they may be anything. */
  textOf(operand: Operand, folding: Folding, terms?: readonly string[]): Sql;
  /** A term in the same form as `textOf` gives the operand. */
  termOf(term: Sql, operand: Operand, folding: Folding, terms?: readonly string[]): Sql;
  /** A text under the collation that the operand needs for such terms. */
  collated(text: Sql, operand: Operand, terms?: readonly string[]): Sql;
  vectorOf(text: Sql, language: string, folding: Folding): Sql;
  /** The document's vector, computed from its columns. `column` writes a column's name. */
  documentOf(document: Document, column: (name: string) => Sql, folding: Folding): Sql;
  queryOf(text: string, language: string, folding: Folding): Sql;
}

export function textForms({
  unaccent,
  indexedUnaccent,
  indexedArrayText,
  collation: fallback,
}: Installation): TextForms {
  const indexedText = (operand: Operand): Sql =>
    indexedArrayText && isTextArray(operand.type)
      ? sql`${name(indexedArrayText)}.appsearch_text(${operand.value}::text[])`
      : asText(operand);
  const unaccented = (text: Sql, { ignoreAccents }: Folding): Sql => {
    if (ignoreAccents && indexedUnaccent) return sql`${name(indexedUnaccent)}.appsearch_unaccent(${text})`;
    if (!ignoreAccents || !unaccent) return text;
    return sql`${name(unaccent)}.unaccent(${literal(`${name(unaccent).text}.unaccent`)}::regdictionary, ${text})`;
  };
  const collated = (text: Sql, { type }: Operand, terms?: readonly string[]): Sql => {
    const collation = type.collation ?? (type.ownCollation ? undefined : fallback);
    // An ASCII term needs no other collation, and without one the column's indexes still serve.
    const needed = collation && (collation.always || (terms?.some((term) => /\P{ASCII}/u.test(term)) ?? true));
    return needed ? sql`(${text} COLLATE ${name(collation.name)})` : text;
  };
  const config = (language: string): Sql => sql`${literal(language)}::regconfig`;
  const vectorOf: TextForms['vectorOf'] = (text, language, folding) =>
    sql`to_tsvector(${config(language)}, ${unaccented(text, folding)})`;

  return {
    textOf: (operand, folding, terms) => collated(unaccented(indexedText(operand), folding), operand, terms),
    termOf: (term, operand, folding, terms) => collated(unaccented(term, folding), operand, terms),
    collated,
    vectorOf,
    documentOf({ parts, language }, column, folding) {
      const vectors = parts.map(({ field, weight }) => {
        const text = sql`coalesce(${asText({ value: column(field.key), type: field.type })}, '')`;
        return sql`setweight(${vectorOf(text, language, folding)}, ${literal(weight)})`;
      });
      return sql`(${join(vectors, ' || ')})`;
    },
    queryOf(text, language, folding) {
      const queries = wordSpellings(text).map(
        (spelling) => sql`websearch_to_tsquery(${config(language)}, ${unaccented(sql`${spelling}::text`, folding)})`,
      );
      return sql`(${join(queries, ' || ')})`;
    },
  };
}

/** The value as the text that it displays as. */
export function asText({ value, type }: Operand): Sql {
  if (type.native === 'text' || type.native === 'character varying') return value;
  if (type.native === 'money') return sql`${value}::numeric::text`;
  // A cast would add the netmask /32, which the address is not shown with.
  return type.native === 'inet' ? sql`abbrev(${value})` : sql`${value}::text`;
}
