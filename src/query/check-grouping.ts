import type { Attribute, Field } from '../registry/field.js';
import type { SortKey } from '../registry/model.js';
import { isTextual, typeOf } from '../schema/column-type.js';
import { checkCondition, checkKey } from './check-condition.js';
import { t } from './messages.js';
import { quoted } from './schemas.js';
import { formulaOf, type Grouping, groupColumn } from './search.js';
import { typedSourcesOf } from './typed-sources.js';
import {
  addProblem,
  type ConditionLocation,
  checkEach,
  type ProblemPath,
  topLevel,
  unknownKey,
  type ValidationContext,
} from './validation-context.js';

type Keys = readonly string[] | null;

/** The parts of a query that make it a summary. */
interface GroupingInput {
  readonly groupBy?: Keys;
  readonly measures?: Keys;
  readonly having?: unknown;
  readonly sort?: Keys;
}

export function checkGrouping(validation: ValidationContext, query: GroupingInput): Grouping {
  const { groupBy, having } = query;
  const listed = query.measures ?? ['count()'];
  const keys = checkEach('groupBy', groupBy, (key, at) => {
    const field = checkGroupKey(validation, key, at);
    return field && { key, field };
  });
  const measures = checkEach('measures', listed, (key, at) =>
    groupBy?.includes(key)
      ? addProblem(validation, 'invalid_query', at, t('query.keyAndMeasure', { key: quoted(key) }))
      : checkMeasure(validation, key, topLevel(validation, at)),
  );
  if (!groupBy?.length && listed.length === 0) {
    addProblem(validation, 'invalid_query', ['measures'], t('query.nothingToSummarize'));
  }

  const fields = keys.map(({ field }) => field);
  const computed = [...measures];
  const columnOf = (field: Field): Field => {
    const attribute = fields.includes(field)
      ? keyAttribute(field, groupColumn('key', fields.indexOf(field)))
      : { name: groupColumn('measure', computed.indexOf(field)), type: field.type, nullable: true };
    return { ...field, path: [], many: false, type: attribute.type, sources: [{ path: [], attribute }] };
  };
  const keyNamed = (text: string): Field | undefined => {
    const canonical = validation.view.field(text)?.key;
    return keys.find(({ key, field }) => key === text || field.key === canonical)?.field;
  };
  const groups: NonNullable<ConditionLocation['groups']> = (text, place) => {
    const known = keyNamed(text) ?? computed.find(({ key }) => key === text);
    if (known) return columnOf(known);
    // Its mistake has been reported where it is listed.
    if (groupBy?.includes(text) || listed.includes(text)) return undefined;
    const measure = checkMeasure(validation, text, place);
    if (measure) computed.push(measure);
    return measure && columnOf(measure);
  };

  const sort = checkEach('sort', query.sort, (entry, at): SortKey | undefined => {
    const descending = entry.startsWith('-') && !keyNamed(entry);
    const field = groups(descending ? entry.slice(1) : entry, topLevel(validation, at));
    return field && { field, descending };
  });
  const [[firstKey], [firstMeasure]] = [fields, measures];
  const byMeasure = firstMeasure && !(firstKey && isDatePart(firstKey));
  return {
    keys: fields,
    measures,
    having:
      having === undefined || having === null
        ? undefined
        : checkCondition(validation, having, { ...topLevel(validation, ['having']), groups }),
    sort: sort.length === 0 && byMeasure ? [{ field: columnOf(firstMeasure), descending: true }] : sort,
    computed,
  };
}

/** What a facet or a summary can count records by. */
export function checkGroupKey(validation: ValidationContext, key: string, at: ProblemPath): Field | undefined {
  const field = checkKey(validation, key, topLevel(validation, at));
  if (field?.kind === 'link') return unknownKey(validation, key, at);
  if (field?.type.kind !== 'binary' && field?.type.kind !== 'tsvector') return field;
  return addProblem(validation, 'invalid_query', at, t('query.notGroupable', { label: field.label }));
}

function checkMeasure(validation: ValidationContext, text: string, place: ConditionLocation): Field | undefined {
  const field = checkKey(validation, text, { ...place, groups: undefined, inMeasure: true });
  return field?.kind === 'field' ? field : undefined;
}

/** A key as `having` sees it. An array is one of its elements there, and a value in JSON is JSON again. */
function keyAttribute(field: Field, name: string): Attribute {
  const [first, ...others] = typedSourcesOf(field);
  if (!first || others.length > 0) return { name, type: typeOf('json'), nullable: true, jsonPath: [] };
  return { name, type: isTextual(first.type) ? typeOf('text') : first.type, nullable: true };
}

function isDatePart(field: Field): boolean {
  const formula = formulaOf(field);
  return formula?.kind === 'part' && formula.part !== 'number';
}
