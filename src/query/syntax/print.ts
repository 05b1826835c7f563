import type { Condition, ConditionValue, FieldCondition, OperatorName, Scalar } from '../../schema/condition.js';
import type { FormulaSyntax } from '../../schema/formula.js';
import { parseCondition } from './parse.js';
import { bareValue, isBareKey, mayBeFormula, operatorSymbols, quote } from './spelling.js';

/** Writes a condition on one line, such that `parseCondition` gives the same tree back. */
export function printCondition(condition: Condition): string {
  if ('and' in condition) return printGroup('and', condition.and);
  if ('or' in condition) return printGroup('or', condition.or);
  if ('not' in condition) return `not ${printOperand(condition.not)}`;
  if ('field' in condition) return printField(condition);
  if ('filter' in condition) {
    const { filter, value } = condition;
    return `filter(${printKey(filter)}${value === undefined ? '' : `: ${printScalar(value)}`})`;
  }
  const related = printKey(condition.relation) + (condition.where ? `: ${printCondition(condition.where)}` : '');
  if ('match' in condition) return `${condition.match}(${related})`;
  return `count(${related}) ${printComparison(condition.count.op, condition.count.value)}`;
}

/** Writes a formula, such that `parseFormula` gives the same tree back. */
export function printFormula(formula: FormulaSyntax): string {
  switch (formula.kind) {
    case 'key':
      return printKey(formula.key);
    case 'number':
      return formula.value;
    case 'arithmetic': {
      const [left, right] = operandTexts(formula, printFormula);
      return `${left} ${formula.operator} ${right}`;
    }
    case 'part':
      return `${formula.part}(${printFormula(formula.of)})`;
    case 'aggregate': {
      const relation = formula.relation === undefined ? '' : printKey(formula.relation);
      const of = formula.of && printFormula(formula.of);
      const where = formula.where && `${relation && !of ? '' : 'where '}${printCondition(formula.where)}`;
      return `${formula.function}(${[relation, [of, where].filter(Boolean).join(' ')].filter(Boolean).join(': ')})`;
    }
  }
}

/** Both sides of a sum or a product, each in parentheses where it needs them. */
export function operandTexts<Node extends { readonly kind: string; readonly operator?: string }>(
  { operator, left, right }: { readonly operator: string; readonly left: Node; readonly right: Node },
  write: (operand: Node) => string,
): [left: string, right: string] {
  const strength = (sign?: string): number => (sign === undefined ? 3 : '*/'.includes(sign) ? 2 : 1);
  const side = (operand: Node, least: number): string =>
    strength(operand.operator) < least ? `(${write(operand)})` : write(operand);
  return [side(left, strength(operator)), side(right, strength(operator) + 1)];
}

/** A formula goes without backticks wherever it is then read back as it is. */
function printField({ field, op, value }: FieldCondition): string {
  const other = typeof value === 'object' && 'field' in value ? value.field : undefined;
  const readsBack = (text: string, wanted: FieldCondition): boolean => {
    try {
      return (
        JSON.stringify(parseCondition(text)) === JSON.stringify(wanted) && !/[\p{Cc}\p{Cs}\u2028\u2029]/u.test(text)
      );
    } catch {
      return false;
    }
  };
  const bare = other && mayBeFormula(other) ? `${operatorSymbols[op] ?? op} ${other}` : undefined;
  const comparison = bare && readsBack(`a ${bare}`, { field: 'a', op, value }) ? bare : printComparison(op, value);
  const isBare = mayBeFormula(field) && readsBack(`${field} ${comparison}`, { field, op, value });
  return `${isBare ? field : printKey(field)} ${comparison}`;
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

export function printKey(key: string): string {
  return isBareKey(key) ? key : quote(key, '`');
}

function printScalar(value: Scalar): string {
  if (typeof value !== 'string') return String(value);
  const exactNumber = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(value) && bareValue(value) === value;
  return exactNumber ? value : quote(value, '"');
}
