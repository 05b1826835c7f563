import { sql } from '../../../sql/fragment.js';
import { type IndexNeed, indexName } from '../../indexing.js';
import type { Installation } from '../installation.js';
import { name } from '../quoting.js';
import { textForms } from '../text.js';
import { qualified } from './definitions.js';

const batchRows = 5000;

/**
 * Adds a column that holds the document, a trigger that keeps it current, and fills it in batches. A generated column
 * would rewrite the table under a lock. The column gets its real name last, so no search can meet it half filled.
 */
export function storedVector(
  need: Extract<IndexNeed, { kind: 'document' }>,
  column: string,
  installation: Installation,
): { up: string[]; down: string[] } {
  const { table, document } = need;
  const forms = textForms(installation);
  const target = qualified(table);
  const own = indexName(table.name, [column], 'trigger');
  const [trigger, draft, final] = [name(own).text, name(indexName('', [column], 'draft')).text, name(column).text];
  const routine = qualified({ schema: table.schema, name: own });
  const fill = (into: string): string =>
    `CREATE OR REPLACE FUNCTION ${routine}() RETURNS trigger LANGUAGE plpgsql AS $appsearch$ BEGIN ` +
    `NEW.${into} := ${forms.documentOf(document, (part) => sql`NEW.${name(part)}`, need).text}; RETURN NEW; END $appsearch$`;
  const watched = document.parts.map(({ field }) => name(field.key).text).join(', ');
  const key = table.primaryKey[0] === undefined ? 'ctid' : name(table.primaryKey[0]).text;

  const backfill = `DO $appsearch$ DECLARE appsearch_batch record; BEGIN
  FOR appsearch_batch IN
    SELECT array_agg(k) AS keys, max(n) AS done, max(total) AS total
    FROM (SELECT ${key} AS k, row_number() OVER (ORDER BY ${key}) AS n, count(*) OVER () AS total
          FROM ${target} WHERE ${draft} IS NULL) missing
    GROUP BY n / ${batchRows} ORDER BY 2
  LOOP
    UPDATE ${target} SET ${draft} = ${forms.documentOf(document, name, need).text}
    WHERE ${key} = ANY (appsearch_batch.keys) AND ${draft} IS NULL;
    COMMIT;
    RAISE NOTICE 'filled % of % rows', appsearch_batch.done, appsearch_batch.total;
  END LOOP;
END $appsearch$`;

  return {
    up: [
      briefly(
        `ALTER TABLE ${target} ADD COLUMN IF NOT EXISTS ${draft} tsvector`,
        fill(draft),
        `DROP TRIGGER IF EXISTS ${trigger} ON ${target}`,
        `CREATE TRIGGER ${trigger} BEFORE INSERT OR UPDATE OF ${watched} ON ${target} FOR EACH ROW EXECUTE FUNCTION ${routine}()`,
      ),
      backfill,
      briefly(`ALTER TABLE ${target} RENAME COLUMN ${draft} TO ${final}`, fill(final)),
    ],
    down: [`DROP FUNCTION IF EXISTS ${routine}() CASCADE`, `ALTER TABLE ${target} DROP COLUMN IF EXISTS ${final}`],
  };
}

/** One transaction that gives up soon if it must wait for its lock, since every write would queue behind it. */
export function briefly(...statements: string[]): string {
  return ["SET LOCAL lock_timeout = '3s'", ...statements].join(';\n');
}
