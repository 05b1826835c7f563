import type { Field } from '../../registry/field.js';
import type { ModelView } from '../../registry/view.js';
import { isDated, isNumeric } from '../../schema/column-type.js';
import { spacedName } from '../../schema/labels.js';
import { isBookkeeping } from '../../schema/table-roles.js';

const mostColumns = 8;
const mostParents = 3;

const telling = /(^| )(status|state|stage|email|number|code|reference|total|amount|price|quantity|city|country|phone)$/;
const lengthy =
  /(^| )(description|body|content|text|html|notes?|comments?|bio|summary|raw|cooked|url|path|image|avatar)$/;
const technical =
  /(^| )(id|uuid|guid|hash|digest|version|lock|position|cache|cached|ip|agent|slug|deleted|discarded)( |$)/;

/** The columns that name and describe a record: its key and name first, then the most telling in the table's order. */
export function describingFields(view: ModelView, fields: readonly Field[]): Field[] {
  const { primaryKey } = view.model.table;
  const names = view.nameFields().map(({ key }) => key);
  // A UUID takes much room and says nothing, where the record has a name.
  const isKey = ({ key, type }: Field): boolean =>
    primaryKey.includes(key) && (type.kind !== 'uuid' || names.length === 0);
  const leading = [...new Set([...fields.filter(isKey), ...fields.filter(({ key }) => names.includes(key))])];
  const others = fields.filter((field) => !leading.includes(field) && !primaryKey.includes(field.key));
  const parents = others.filter((field) => view.parentLink(field));
  const worth = (field: Field): number =>
    parents.includes(field) ? (parents.indexOf(field) < mostParents ? 6 : 2) : worthOf(field);
  const best = others.toSorted((a, b) => worth(b) - worth(a)).slice(0, Math.max(0, mostColumns - leading.length));
  return [...leading, ...others.filter((field) => best.includes(field))];
}

/** How much a column tells about its record in one line of a table, from 0 to 5. */
function worthOf({ key, type, nullable }: Field): number {
  const name = spacedName(key);
  if (['json', 'binary', 'other', 'uuid'].includes(type.kind) || technical.test(name)) return 0;
  if (isBookkeeping(key)) return /creat|insert/.test(name) ? 3.5 : 0.5;
  if (type.kind === 'enum' || telling.test(name)) return 5;
  if (lengthy.test(name) || type.kind === 'boolean' || type.kind === 'array') return 1;
  // A column that may be empty often is.
  const filled = nullable ? 0 : 1;
  return filled + (isDated(type) || type.kind === 'decimal' ? 3 : isNumeric(type) ? 1.5 : 2.5);
}
