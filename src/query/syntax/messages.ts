import { translator } from '../../i18n/translate.js';

/** Mistakes in the text syntax. Each `syntax.want…` completes "expected …". */
export const syntaxMessages = {
  'syntax.at': 'At character {place}: {complaint}',
  'syntax.found': 'expected {wanted}, but found {found}.',
  'syntax.ended': 'expected {wanted}, but the text ends.',
  'syntax.unclosed': 'this quote is never closed. End it with {mark}.',
  'syntax.tooDeep': 'conditions may be nested at most {limit} levels deep.',
  'syntax.noFunction': 'there is no function {name}.',
  'syntax.functions': 'The functions are: {names}.',
  'syntax.wantEnd': '"and", "or" or the end',
  'syntax.wantClose': '"and", "or" or ")"',
  'syntax.wantMember': '"and", "or", "," or ")"',
  'syntax.wantItem': '"," or ")"',
  'syntax.wantFilter': 'the name of a filter',
  'syntax.wantFilterValue': '":" and a value, or ")"',
  'syntax.wantCondition': 'a condition (a field, "not", "(", any, none, all, count or filter)',
  'syntax.wantRelation': 'the name of a relation',
  'syntax.wantRelated': '":" and a condition, or ")"',
  'syntax.wantOperator': 'an operator ({operators})',
  'syntax.wantUpperEnd': '"and" and the upper end of the range',
  'syntax.wantValue': 'a value ("text" in quotes, a number, a date, true or false)',
  'syntax.wantFactor': 'a field, a number, a function or "("',
  'syntax.wantFormulaClose': '+, -, *, / or ")"',
  'syntax.wantAggregateClose': '+, -, *, /, "where" or ")"',
  'syntax.wantFormulaEnd': '+, -, *, / or the end',
  'syntax.adviseBackslash': 'A backslash before a quote is written \\\\.',
  'syntax.adviseParenthesis': 'No parenthesis is open.',
  'syntax.adviseQuotes': 'A value with spaces or commas goes in "quotes".',
  'syntax.adviseName': 'If that is a name, put it in `backticks`.',
  'syntax.adviseBackticks': 'A name with spaces or punctuation goes in `backticks`.',
  'syntax.adviseNull': 'To find missing values, use the operator not_exists.',
  'syntax.adviseSpaces': 'Put spaces around + and -.',
  'syntax.adviseText': 'To search for it as text, write "{text}" in quotes.',
};

export const t = translator(syntaxMessages);
