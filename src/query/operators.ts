import type { Field, Link } from '../registry/field.js';
import { type ColumnType, isDated, type TypeKind } from '../schema/column-type.js';
import { type OperatorName, operatorNames } from '../schema/condition.js';
import type { Feature } from '../schema/table.js';
import type { QueryWords } from './words.js';

/** Fields that take the same operators. */
export type Family =
  | 'text'
  | 'number'
  | 'date'
  | 'time'
  | 'choice'
  | 'boolean'
  | 'uuid'
  | 'array'
  | 'jsonKey'
  | 'tsvector'
  | 'binary'
  | 'relation';

export interface Operator {
  readonly name: OperatorName;
  /** How many terms it takes. */
  readonly terms: 0 | 1 | 2 | 'list';
  readonly families: readonly Family[];
  /** The operator whose exact complement it is. */
  readonly negates?: OperatorName;
  /** Its short form in the summary sentence. */
  readonly symbol?: string;
  /** Whether its term may be another field. */
  readonly comparesFields?: boolean;
  readonly needs?: Feature;
}

const textual: readonly Family[] = ['text', 'jsonKey'];
const ordered: readonly Family[] = [...textual, 'number', 'date', 'time'];
const scalar: readonly Family[] = [...ordered, 'choice', 'boolean', 'uuid', 'binary'];
const containing: readonly Family[] = [...textual, 'number', 'uuid', 'array'];
const every: readonly Family[] = [...scalar, 'array', 'tsvector', 'relation'];

const table: Readonly<Record<OperatorName, Omit<Operator, 'name'>>> = {
  eq: { terms: 1, families: scalar, symbol: '=', comparesFields: true },
  ne: { terms: 1, families: scalar, symbol: '≠', comparesFields: true, negates: 'eq' },
  contains: { terms: 1, families: containing, comparesFields: true },
  not_contains: { terms: 1, families: containing, comparesFields: true, negates: 'contains' },
  starts_with: { terms: 1, families: textual, comparesFields: true },
  ends_with: { terms: 1, families: textual, comparesFields: true },
  gt: { terms: 1, families: ordered, symbol: '>', comparesFields: true },
  gte: { terms: 1, families: ordered, symbol: '≥', comparesFields: true },
  lt: { terms: 1, families: ordered, symbol: '<', comparesFields: true },
  lte: { terms: 1, families: ordered, symbol: '≤', comparesFields: true },
  between: { terms: 2, families: ordered },
  in: { terms: 'list', families: scalar },
  not_in: { terms: 'list', families: scalar, negates: 'in' },
  all_of: { terms: 'list', families: [...scalar, 'array'] },
  exists: { terms: 0, families: every },
  not_exists: { terms: 0, families: every, negates: 'exists' },
  blank: { terms: 0, families: [...textual, 'array'], negates: 'not_blank' },
  not_blank: { terms: 0, families: [...textual, 'array'] },
  matches: { terms: 1, families: textual, needs: 'patterns' },
  search: { terms: 1, families: [...textual, 'tsvector'], needs: 'fulltext' },
  similar: { terms: 1, families: textual, needs: 'similarity' },
};

export const operators: ReadonlyMap<string, Operator> = new Map(
  operatorNames.map((name) => [name, { name, ...table[name] }]),
);

/** What the number of related rows can be compared by. */
export const countOperators: readonly OperatorName[] = [
  'eq',
  'ne',
  'gt',
  'gte',
  'lt',
  'lte',
  'between',
  'in',
  'not_in',
];

const families: Readonly<Record<TypeKind, Family>> = {
  text: 'text',
  json: 'text',
  other: 'text',
  integer: 'number',
  decimal: 'number',
  float: 'number',
  date: 'date',
  timestamp: 'date',
  instant: 'date',
  time: 'time',
  interval: 'time',
  enum: 'choice',
  boolean: 'boolean',
  uuid: 'uuid',
  array: 'array',
  tsvector: 'tsvector',
  binary: 'binary',
};

/** Families whose operators have the labels of another family's. */
const wordedLike: Partial<Record<Family, Family>> = { boolean: 'choice', jsonKey: 'text', array: 'text' };

export function operatorNamed(name: OperatorName): Operator {
  return operators.get(name) as Operator;
}

export function familyOfType({ kind }: ColumnType): Family {
  return families[kind];
}

export function familyOf(field: Field | Link): Family {
  if (field.kind === 'link') return 'relation';
  if (field.choices && field.type.kind !== 'array') return 'choice';
  if (field.sources[0].attribute.jsonPath) return 'jsonKey';
  // Columns of different types under one label are searched as text.
  const [first, ...others] = field.sources.map(({ attribute }) => families[attribute.type.kind]);
  return first && others.every((family) => family === first) ? first : 'text';
}

export function accepts(field: Field | Link, operator: Operator, features: ReadonlySet<Feature>): boolean {
  const family = familyOf(field);
  if (operator.needs && !features.has(operator.needs)) return false;
  if (field.kind === 'link') return operator.families.includes(family);
  const { element, kind, native } = field.type;
  if (family === 'binary' && element) return operator.families === every;
  if (operator.name === 'all_of' && !field.many && !element && kind !== 'json') return false;
  if (family === 'boolean' && native === 'tinyint' && operator.families === ordered) return true;
  // An array also takes the operators of its elements.
  const ofElements = family === 'array' && element && (field.choices ? 'choice' : familyOfType(element));
  return operator.families.some((each) => each === family || each === ofElements);
}

/** The menu for a field. It leaves out what is valid but pointless, such as "exists" where NULL cannot be. */
export function operatorsFor(field: Field | Link, features: ReadonlySet<Feature>): Operator[] {
  const pointless = ({ name, terms }: Operator): boolean =>
    field.kind === 'field' &&
    ((name.endsWith('exists') && !field.nullable) || (terms === 'list' && field.type.kind === 'boolean'));
  return [...operators.values()].filter((operator) => accepts(field, operator, features) && !pointless(operator));
}

export function operatorLabel(name: OperatorName, field: Field | Link | undefined, words: QueryWords): string {
  const family = field && familyOf(field);
  const dated = field?.kind === 'field' && isDated(field.type.element ?? field.type);
  const variant = dated ? 'date' : family && (wordedLike[family] ?? family);
  return words[`operator.${name}.${variant}` as keyof QueryWords] ?? words[`operator.${name}`];
}
