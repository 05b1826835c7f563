// What each function of a formula takes and gives. Validation and the menus both read this table.

import type { Field } from '../../registry/field.js';
import { type ColumnType, isDated, isNumeric, typeOf } from '../../schema/column-type.js';
import { type AggregateName, isPeriodName, type PartName } from '../../schema/formula.js';

export type FunctionName = Exclude<AggregateName, 'count'> | PartName;

export interface Signature {
  takes(type: ColumnType): boolean;
  gives(type: ColumnType): ColumnType;
  /** The message for any other argument. */
  readonly refusal: `formula.needs${'Number' | 'Date' | 'Time' | 'Text' | 'Order' | 'Value'}`;
  /** A key inside JSON has no type of its own, and is read as this one. */
  readonly inJson: ColumnType;
}

export const countType: ColumnType = typeOf('integer');
/** Of every sum, mean and product, so that none can overflow or round. */
export const exactType: ColumnType = typeOf('decimal');
export const numberInJson: ColumnType = { ...exactType, fromText: true };

const arithmetic: Signature = {
  takes: isNumeric,
  gives: () => exactType,
  refusal: 'formula.needsNumber',
  inJson: numberInJson,
};
const additive: Signature = {
  ...arithmetic,
  takes: (type) => isNumeric(type) || type.kind === 'interval',
  gives: (type) => (type.kind === 'interval' ? type : exactType),
};
const extreme: Signature = {
  takes: (type) => isNumeric(type) || isDated(type) || ['time', 'interval', 'text'].includes(type.kind),
  gives: (type) => type,
  refusal: 'formula.needsOrder',
  inJson: numberInJson,
};
const datePart = (part: PartName): Signature => ({
  takes: isDated,
  gives: () => (isPeriodName(part) ? { ...typeOf('date'), period: part } : countType),
  refusal: 'formula.needsDate',
  inJson: typeOf('date'),
});

export const signatures: Readonly<Record<FunctionName, Signature>> = {
  sum: additive,
  avg: additive,
  median: arithmetic,
  min: extreme,
  max: extreme,
  count_distinct: {
    takes: ({ kind }) => kind !== 'array' && kind !== 'tsvector',
    gives: () => countType,
    refusal: 'formula.needsValue',
    inJson: typeOf('json'),
  },
  year: datePart('year'),
  quarter: datePart('quarter'),
  month: datePart('month'),
  week: datePart('week'),
  day: datePart('day'),
  weekday: datePart('weekday'),
  month_of_year: datePart('month_of_year'),
  hour_of_day: {
    ...datePart('hour_of_day'),
    takes: ({ kind }) => kind === 'timestamp' || kind === 'instant' || kind === 'time',
    refusal: 'formula.needsTime',
  },
  number: {
    takes: (type) => isNumeric(type) || type.kind === 'text' || type.kind === 'enum',
    gives: () => exactType,
    refusal: 'formula.needsText',
    inJson: numberInJson,
  },
};

/** The functions that take this field: `sum`, `avg`… for a number, `min`, `year`… for a date. */
export function functionsFor({ sources: [{ attribute }, ...others] }: Field): FunctionName[] {
  const names = others.length > 0 ? [] : (Object.keys(signatures) as FunctionName[]);
  return names.filter((name) => signatures[name].takes(attribute.jsonPath ? signatures[name].inJson : attribute.type));
}
