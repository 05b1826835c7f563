import type { ColumnType } from '../../schema/column-type.js';
import type { Feature } from '../../schema/table.js';
import { verbatim } from '../../sql/fragment.js';
import type { Session } from '../session.js';
import { describeType, type TypeRow } from './types.js';

/** What a database has installed, and how it treats text. */
export interface Installation {
  /** The schema of `pg_trgm`. */
  readonly trigram?: string;
  /** The schema of `unaccent`. */
  readonly unaccent?: string;
  /** The schema of `appsearch_unaccent`, the immutable form of `unaccent` that an index can hold. */
  readonly indexedUnaccent?: string;
  /** The schema of `appsearch_text`, the immutable cast of an array to text that an index can hold. */
  readonly indexedArrayText?: string;
  /** Such as `UTF8`, `LATIN1` or `SQL_ASCII`. */
  readonly encoding: string;
  /** For text that has no column's collation, such as a key inside JSON, where the default folds only ASCII. */
  readonly collation?: ColumnType['collation'];
  /** The collations, by id, under which `lower` changes ASCII letters only. */
  readonly asciiCollations: ReadonlySet<string>;
  /** The collations, by id, under which the lower case of I is ı, as in Turkish. */
  readonly dotlessCollations: ReadonlySet<string>;
  /** The schemas off the search path that hold an extension's operators, and no table that could pass for another. */
  readonly operatorSchemas: readonly string[];
}

export interface Server {
  readonly installation: Installation;
  readonly features: ReadonlySet<Feature>;
  /** The type of a column, from its `atttypid` and `attcollation`. */
  columnType(typeId: number, collationId: number): ColumnType;
}

interface ServerRow {
  trigram: string | null;
  unaccent: string | null;
  indexed_unaccent: string | null;
  indexed_array_text: string | null;
  encoding: string;
  unicode_collation: string | null;
  ascii_collations: number[];
  dotless_collations: number[];
  nondeterministic_collations: number[];
  operator_schemas: string[];
}

/** The id of the database's own collation. */
export const defaultCollation = 100;

// A multirange is found through to_jsonb, since PostgreSQL 13 has no column for it.
const typesQuery = `
  SELECT t.oid::int8, t.typname AS name, format_type(t.oid, NULL) AS native, t.typbasetype::int8 AS base,
    CASE WHEN t.typcategory = 'A' AND t.typinput = 'array_in'::regproc THEN t.typelem::int8 END AS element,
    CASE WHEN t.typtype = 'e'
      THEN ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) END AS values,
    CASE WHEN t.typcategory = 'R' THEN (SELECT r.rngsubtype::int8 FROM pg_range r
      WHERE t.oid IN (r.rngtypid, (to_jsonb(r) ->> 'rngmultitypid')::oid)) END AS bounds,
    t.typtype = 'm' AS multirange
  FROM pg_type t`;

const schemaOfExtension = (name: string): string => `(
  SELECT n.nspname FROM pg_extension e JOIN pg_namespace n ON n.oid = e.extnamespace
  WHERE e.extname = '${name}' AND has_schema_privilege(n.oid, 'USAGE'))`;

const schemaOfFunction = (name: string): string => `(
  SELECT n.nspname FROM pg_proc p JOIN pg_namespace n ON n.oid = p.pronamespace
  WHERE p.proname = '${name}' AND has_schema_privilege(n.oid, 'USAGE') LIMIT 1)`;

// Character 201 is a letter in UTF-8 and in the single-byte encodings, and an error in the others.
const serverQuery = `
  SELECT ${schemaOfExtension('pg_trgm')} AS trigram, ${schemaOfExtension('unaccent')} AS unaccent,
    ${schemaOfFunction('appsearch_unaccent')} AS indexed_unaccent,
    ${schemaOfFunction('appsearch_text')} AS indexed_array_text,
    getdatabaseencoding() AS encoding,
    (SELECT name FROM unnest(ARRAY['und-x-icu', 'pg_c_utf8', 'C.utf8']) name
      WHERE to_regcollation(quote_ident(name)) IS NOT NULL AND getdatabaseencoding() <> 'SQL_ASCII'
      ORDER BY name COLLATE "C" DESC LIMIT 1) AS unicode_collation,
    ARRAY(SELECT oid::int8 FROM pg_collation WHERE collname IN ('C', 'POSIX', 'ucs_basic') OR (oid = ${defaultCollation} AND
      (SELECT lower(chr(code)) = upper(chr(code)) FROM (SELECT 201 AS code WHERE getdatabaseencoding() = 'UTF8'
        OR pg_encoding_max_length(pg_char_to_encoding(getdatabaseencoding())) = 1 OFFSET 0) letter))) AS ascii_collations,
    ARRAY(SELECT oid::int8 FROM pg_collation c
      WHERE (oid = ${defaultCollation} AND lower('I') <> 'i') OR c::text ~ '[(,](tr|az)[-_,]') AS dotless_collations,
    ARRAY(SELECT oid::int8 FROM pg_collation WHERE NOT collisdeterministic) AS nondeterministic_collations,
    ARRAY(SELECT n.nspname FROM pg_namespace n
      WHERE n.oid IN (SELECT extnamespace FROM pg_extension) AND has_schema_privilege(n.oid, 'USAGE')
        AND n.nspname <> ALL (current_schemas(true))
        AND EXISTS (SELECT FROM pg_operator WHERE oprnamespace = n.oid AND oprname = '=')
        AND NOT EXISTS (SELECT FROM pg_class own JOIN pg_class other USING (relname)
          WHERE own.relnamespace = n.oid AND own.relkind IN ('r', 'p', 'v', 'm', 'f') AND pg_table_is_visible(other.oid))
      ORDER BY 1) AS operator_schemas`;

/** The rows of a query on the system catalogs, as objects. */
export async function readObjects<T>(session: Session, query: string): Promise<T[]> {
  const rows = await session.rows(verbatim(`SELECT row_to_json(r) FROM (${query}) r`));
  return rows.map(([json]) => JSON.parse(json ?? ''));
}

export async function readServer(session: Session): Promise<Server> {
  const types = new Map((await readObjects<TypeRow>(session, typesQuery)).map((row) => [row.oid, row]));
  const [server] = (await readObjects<ServerRow>(session, serverQuery)) as [ServerRow];
  const features = new Set<Feature>(['patterns', 'fulltext', 'storedVectors']);
  if (server.trigram) features.add('similarity');
  if (server.unaccent) features.add('accents');
  return {
    features,
    installation: {
      trigram: server.trigram ?? undefined,
      unaccent: server.unaccent ?? undefined,
      indexedUnaccent: server.indexed_unaccent ?? undefined,
      indexedArrayText: server.indexed_array_text ?? undefined,
      encoding: server.encoding,
      collation: collationFor(defaultCollation, server),
      asciiCollations: new Set(server.ascii_collations.map(String)),
      dotlessCollations: new Set(server.dotless_collations.map(String)),
      operatorSchemas: server.operator_schemas,
    },
    columnType(typeId, collationId) {
      const collation = collationFor(collationId, server);
      const own = collationId !== 0 && collationId !== defaultCollation && { ownCollation: String(collationId) };
      return { ...describeType(typeId, types), ...(collation && { collation }), ...own };
    },
  };
}

function collationFor(id: number, server: ServerRow): ColumnType['collation'] {
  // ILIKE and patterns are errors under a nondeterministic collation.
  if (server.nondeterministic_collations.includes(id)) {
    return { name: server.unicode_collation ?? 'default', always: true };
  }
  if (server.ascii_collations.includes(id) && server.unicode_collation) {
    return { name: server.unicode_collation, always: false };
  }
  return undefined;
}
