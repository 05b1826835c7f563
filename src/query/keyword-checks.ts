// What each keyword asks of a model's keyword fields. Full text is left to `sql/lower-keywords.ts`.

import type { Choice, Field } from '../registry/field.js';
import type { KeywordField } from '../registry/model.js';
import type { ModelView } from '../registry/view.js';
import { hasKeys, isNumeric, isTextual } from '../schema/column-type.js';
import type { Condition } from '../schema/condition.js';
import { jsonTextChecks } from './json-checks.js';
import { splitKeywords } from './keywords.js';
import { phoneNumbersIn, phoneTests } from './phone-numbers.js';
import { foldText } from './same-text.js';
import type { Check, Keyword } from './search.js';
import { readTerm } from './terms.js';
import { type CheckContext, testsFor } from './type-tests.js';
import { checksFor } from './value-tests.js';
import { isHardwareAddress } from './values/address.js';

type Match = Exclude<KeywordField['match'], 'search'>;

/** Splits what was typed into keywords, each with its checks. A word that fits no field has none, and is no mistake. */
export function keywordsOf(q: string, { keywordFields }: ModelView, context: CheckContext): Keyword[] {
  const keywords = splitKeywords(q.normalize('NFC'));
  const phones = phoneNumbersIn(keywords);
  const isSearchedAsText = ({ key }: Field): boolean =>
    keywordFields.some(({ field, match }) => field.key === key && match === 'contains');
  return keywords.map(({ text, excluded }, index) => ({
    text,
    excluded,
    checks: keywordFields.flatMap(({ field, match, identifies }) => {
      if (match === 'search') return [];
      if (!identifies)
        return [...fieldChecks(field, match, text, context), ...phoneChecks(field, match, phones[index])];
      const value = identifierIn(text, field, context);
      return value === undefined || isSearchedAsText(field) ? [] : checksOrNone(field, 'eq', [value], context);
    }),
  }));
}

/** The condition for the records that a keyword singles out by their key or reference number, if any can. */
export function identifyingCondition({ keywordFields }: ModelView, q: string): Condition | undefined {
  const context = { timeZone: 'UTC', now: new Date() };
  const or = splitKeywords(q).flatMap(({ text, excluded }) =>
    keywordFields.flatMap(({ field, identifies }): Condition[] => {
      const value = identifies && !excluded ? identifierIn(text, field, context) : undefined;
      return value === undefined ? [] : [{ field: field.key, op: 'eq', value }];
    }),
  );
  return or.length > 0 ? { or } : undefined;
}

/** The keyword as a term for an identifier, which may be written `#7002`. */
function identifierIn(keyword: string, field: Field, context: Omit<CheckContext, 'language'>): string | undefined {
  const text = isNumeric(field.type) ? keyword.replace(/^#/, '') : keyword;
  const reading = readTerm(text, field.type, field.choices, context);
  if (!reading.ok) return undefined;
  return isNumeric(field.type) ? reading.value.start : text;
}

function fieldChecks(field: Field, match: Match, text: string, context: CheckContext): Check[] {
  if (field.choices) {
    const values = field.choices.filter((choice) => isChosen(choice, match, text)).map(({ value }) => value);
    return values.length > 0 ? checksOrNone(field, 'in', values, context) : [];
  }
  return field.sources.flatMap((source) => {
    const { type, jsonPath } = source.attribute;
    const asField = (): Check[] => checksOrNone({ ...field, type, sources: [source] }, match, [text], context);
    if (type.address === 'mac' && match === 'eq' && !isHardwareAddress(text)) return [];
    if (hasKeys(type)) return [...jsonTextChecks(source, match, text, context), ...(jsonPath ? asField() : [])];
    if (!type.element || !isTextual(type.element)) return asField();
    // As a condition, `contains` asks an array for a whole element. A keyword is looked for inside each.
    const tests = testsFor(type.element, match, [text], undefined, context);
    return Array.isArray(tests) ? tests.map((test): Check => ({ source, test: { kind: 'element', test } })) : [];
  });
}

function isChosen({ value, label }: Choice, match: Match, text: string): boolean {
  const [wanted, shown] = [foldText(text), foldText(label)];
  if (wanted === shown || wanted === foldText(value)) return true;
  return match === 'contains' ? shown.includes(wanted) : match === 'starts_with' && shown.startsWith(wanted);
}

function phoneChecks(field: Field, match: Match, number: string | undefined): Check[] {
  if (match !== 'contains' || field.choices) return [];
  const texts = field.sources.filter(({ attribute }) => attribute.type.kind === 'text');
  return texts.flatMap((source) => phoneTests(number, source.attribute.name).map((test) => ({ source, test })));
}

function checksOrNone(...given: Parameters<typeof checksFor>): Check[] {
  const checks = checksFor(...given);
  return Array.isArray(checks) ? checks : [];
}
