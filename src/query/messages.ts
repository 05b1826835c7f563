import { translator } from '../i18n/translate.js';

/** Why a query is refused. */
export const queryMessages = {
  'query.tooDeep': 'Conditions can be nested at most {limit} levels deep.',
  'query.tooManyConditions': 'A search can have at most {limit} conditions.',
  'query.tooManyValues': 'A search can have at most {limit} values in its lists.',
  'query.tooManyKeywords': 'A search can have at most {limit} keywords.',
  'query.tooManyKeys': '"{name}" can have at most {limit} keys.',
  'query.tooManyRows': 'A page can have at most {limit} rows.',
  'query.termTooLong': 'A term can have at most {limit} characters.',
  'query.timeZone': '{name} is not a time zone. An example is Europe/Berlin.',
  'query.needsCondition': 'A search of {rows} needs a condition or a keyword.',
  'query.noField': 'There is no field {key} in {rows}.',
  'query.noRelation': 'There is no relation {key} in {rows}.',
  'query.noFilter': 'There is no filter {key} in {rows}.',
  'query.filterInRelation': 'A named filter cannot stand inside a relation.',
  'query.noOperator': '{label} has no operator {name}. It has: {names}.',
  'query.noCountOperator': 'A count has no operator {name}. It has: {names}.',
  'query.takesNoValue': 'This takes no value.',
  'query.nullValue': 'To look for a missing value, use the operator "not_exists".',
  'query.needsValue': 'This needs a value.',
  'query.needsSomeValue': 'This needs at least one value.',
  'query.needsList': 'This needs a list of values.',
  'query.needsTwoValues': 'This needs two values: [low, high].',
  'query.needsOneValue': 'This takes one value, not a list.',
  'query.comparedWithMany': '{label} has several values, so nothing can be compared with it.',
  'query.notComparable': '{label} cannot be compared with {other}.',
  'query.sortByMethod': '{label} is not in the database, so it cannot be sorted by.',
  'query.sortByMany': '{label} can have several values for one record, so it cannot be sorted by.',
  'query.notGroupable': 'Records cannot be counted by {label}.',
  'query.noHistogram': '{label} is neither a number nor a date, so it has no histogram.',
  'query.keyAndMeasure': '{key} cannot be both a group key and a measure.',
  'query.nothingToSummarize': 'A summary needs a field to group by or a measure.',
  'query.havingOnRecords':
    'A condition on groups compares group keys and measures. A condition on records belongs in "where".',
};

export const t = translator(queryMessages);
