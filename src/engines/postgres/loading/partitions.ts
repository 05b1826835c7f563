import type { Catalog } from '../../../schema/table.js';
import type { LoadSession } from '../../loading.js';

const query = `
  SELECT DISTINCT cn.nspname, c.relname, pn.nspname, p.relname
  FROM pg_constraint k
  JOIN pg_class c ON c.oid = coalesce(pg_partition_root(k.conrelid), k.conrelid)
  JOIN pg_class p ON p.oid = coalesce(pg_partition_root(k.confrelid), k.confrelid)
  JOIN pg_namespace cn ON cn.oid = c.relnamespace JOIN pg_namespace pn ON pn.oid = p.relnamespace
  WHERE k.contype = 'f' AND (c.oid <> k.conrelid OR p.oid <> k.confrelid)`;

/** The keys of the child and the parent table of each foreign key that starts or ends at a partition. */
export async function partitionReferences(session: LoadSession, catalog: Catalog): Promise<[string, string][]> {
  const keys = new Map(
    [...catalog.tables.values()].map(({ key, schema, name }) => [JSON.stringify([schema, name]), key]),
  );
  return (await session.rows(query)).flatMap((row): [string, string][] => {
    const [child, parent] = [row.slice(0, 2), row.slice(2)].map((name) => keys.get(JSON.stringify(name)));
    return child && parent ? [[child, parent]] : [];
  });
}
