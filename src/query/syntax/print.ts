import type { Condition, ConditionValue, OperatorName, Scalar } from '../../schema/condition.js';
import { bareValue, isBareKey, operatorSymbols, quote } from './spelling.js';

/** Writes a condition on one line, such that `parseCondition` gives the same tree back. */
export function printCondition(condition: Condition): string {
  if ('and' in condition) return printGroup('and', condition.and);
  if ('or' in condition) return printGroup('or', condition.or);
  if ('not' in condition) return `not ${printOperand(condition.not)}`;
  if ('field' in condition) return `${printKey(condition.field)} ${printComparison(condition.op, condition.value)}`;
  if ('filter' in condition) {
    const { filter, value } = condition;
    return `filter(${printKey(filter)}${value === undefined ? '' : `: ${printScalar(value)}`})`;
  }
  const related = printKey(condition.relation) + (condition.where ? `: ${printCondition(condition.where)}` : '');
  if ('match' in condition) return `${condition.match}(${related})`;
  return `count(${related}) ${printComparison(condition.count.op, condition.count.value)}`;
}

function printGroup(word: 'and' | 'or', members: readonly Condition[]): string {
  if (members.length < 2) return `${word}(${members.map(printCondition).join('')})`;
  return members.map(printOperand).join(` ${word} `);
}

/** An `and` inside an `or` gets parentheses too: the parser does not need them, but readers do. */
function printOperand(condition: Condition): string {
  const members = 'and' in condition ? condition.and : 'or' in condition ? condition.or : [];
  return members.length < 2 ? printCondition(condition) : `(${printCondition(condition)})`;
}

function printComparison(op: OperatorName, value: ConditionValue | undefined): string {
  const operator = operatorSymbols[op] ?? op;
  if (value === undefined) return operator;
  if (typeof value !== 'object') return `${operator} ${printScalar(value)}`;
  if ('field' in value) return `${operator} ${printKey(value.field)}`;
  const terms = value.map(printScalar);
  return `${operator} ${op === 'between' && terms.length === 2 ? terms.join(' and ') : `(${terms.join(', ')})`}`;
}

function printKey(key: string): string {
  return isBareKey(key) ? key : quote(key, '`');
}

function printScalar(value: Scalar): string {
  if (typeof value !== 'string') return String(value);
  const exactNumber = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(value) && bareValue(value) === value;
  return exactNumber ? value : quote(value, '"');
}
