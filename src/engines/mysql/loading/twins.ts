type Query = (statement: string) => Promise<unknown>;

/**
 * MySQL cannot open a temporary table twice in one statement ("Can't reopen table"). This copies such a table for each
 * further mention, and gives the statement with the names of the copies.
 */
export async function withTwins(statement: string, temporary: ReadonlySet<string>, query: Query): Promise<string> {
  const mentions = new Map<string, number>();
  const twins = new Map<string, string>();
  const rewritten = statement.replaceAll(/(?<=\b(?:FROM|JOIN|INTO|UPDATE)\s+|,\s*)\w+/g, (table) => {
    if (!temporary.has(table)) return table;
    const count = (mentions.get(table) ?? 0) + 1;
    mentions.set(table, count);
    // A statement names the table that it changes first.
    if (count === 1) return table;
    twins.set(`${table}_twin${count}`, table);
    return `${table}_twin${count}`;
  });
  for (const [twin, table] of twins) {
    await query(`DROP TEMPORARY TABLE IF EXISTS ${twin}`);
    await query(`CREATE TEMPORARY TABLE ${twin} LIKE ${table}`);
    const columns = (await query(`SHOW COLUMNS FROM ${table} WHERE Extra NOT LIKE '%VIRTUAL%'`)) as string[][];
    const list = columns.map(([column]) => column).join(', ');
    await query(`INSERT INTO ${twin} (${list}) SELECT ${list} FROM ${table}`);
  }
  return rewritten;
}
