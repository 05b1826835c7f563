import type { FormulaDialect } from '../../sql/formulas/dialect.js';
import { join, sql } from '../../sql/fragment.js';

export const formulas: FormulaDialect = {
  countDistinct: (values) => sql`count(DISTINCT ${join(values)})`,
};
