import { queryWords } from '../query/words.js';
import { reportWords } from '../results/reports.js';
import { ConfigurationError } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';

/** What the plugin writes. These travel to the browser with the page. */
const browserMessages = {
  'builder.where': 'Where',
  'builder.and': 'and',
  'builder.or': 'or',
  'builder.join': 'How these conditions combine',
  'builder.addCondition': 'Add condition',
  'builder.addGroup': 'Add group',
  'builder.narrowRelation': 'Add condition on {rows}',
  'builder.group': 'Group of conditions',
  'builder.removeGroup': 'Remove group',
  'builder.remove': 'Remove condition',
  'builder.field': 'Field',
  'builder.chooseField': 'Choose a field',
  'builder.operator': 'Operator',
  'builder.match': 'How many must match',
  'builder.any': 'has any',
  'builder.none': 'has no',
  'builder.all': 'has only',
  'builder.count': 'number of',
  'builder.sameRow': 'The same {row} as above.',
  'builder.anyRow': 'Let it be any {row}',
  'builder.impossible': 'One {row} cannot be both.',
  'builder.allOf': 'Use “has all of”',
  'group.all': 'All of these',
  'group.any': 'Any of these',
  'group.none': 'None of these',
  'group.notAll': 'Not all of these',
  'picker.start': 'all fields',
  'picker.any': 'Any, no or all {rows} where…',
  'picker.count': 'Number of {rows}',
  'picker.countWords': 'count how many',
  'picker.exists': 'exists or not',
  'picker.filter': 'Find a field',
  'picker.back': 'Back to {label}',
  'picker.into': '{label}: more fields',
  'picker.filters': 'Filters',
  'picker.jsonKey': 'The key “{key}” in {label}',
  'picker.empty': 'No field has that name.',
  'picker.more': '{count} more. Type to narrow the list.',
  'picker.loading': 'Loading…',
  'term.value': 'Value',
  'term.from': 'From',
  'term.to': 'To',
  'term.choose': 'Choose…',
  'term.yes': 'Yes',
  'term.no': 'No',
  'term.empty': '(empty text)',
  'term.date': 'A day, month or year',
  'term.calendar': 'Pick a day',
  'term.list': 'Type or paste values',
  'term.removeValue': 'Remove {value}',
  'term.moreValues': '+{count} more',
  'term.clear': 'Clear the list',
  'term.suggestions': 'Suggestions',
  'term.otherField': 'Compare with another field',
  'term.ownValue': 'Compare with a value',
  'text.enter': 'Edit as text',
  'text.leave': 'Edit visually',
  'text.label': 'Conditions as text',
  'text.help':
    'Compare with = != ~ < >. Combine with and, or, not. Reach related records with any(…), none(…), all(…) and count(…).',
  'facets.failed': 'These records could not be counted.',
  'share.link': 'Link to this search',
  'columns.add': 'Add a column',
  'columns.reset': 'Reset',
  'share.copied': 'Link copied',
  'share.manual': 'Copy this link',
  'saved.name': 'Name',
  'saved.shared': 'Share with everyone',
  'saved.sharedTag': 'Shared',
  'saved.save': 'Save',
  'saved.saveCurrent': 'Save this search',
  'saved.done': 'Saved as “{name}”',
  'saved.none': 'No saved searches yet.',
  'saved.edit': 'Rename or delete {name}',
  'saved.anonymous': 'Log in to save a search.',
  'saved.delete': 'Delete',
  'saved.confirm': 'Delete for good',
  'status.failed': 'The server could not be reached. Try again.',
};

const pageMessages = {
  'page.title': 'Search',
  'page.language': 'en',
  'form.label': 'Search',
  'form.model': 'What to search',
  'form.everything': 'Everything',
  'form.keywords': 'Keywords',
  'form.keywordsIn': 'Search {rows}…',
  'form.keywordsAnywhere': 'Search everything…',
  'form.submit': 'Search',
  'form.clear': 'Clear',
  'form.anyValue': 'Any',
  'form.saved': 'Saved',
  'error.noModel': 'Choose what to search before adding conditions.',
  'error.noField': 'Choose a field, or remove this condition.',
  'error.noOperator': 'Choose an operator.',
  'error.noTerm': 'Enter a value, or remove this condition.',
  'error.noEndTerm': 'Enter both ends of the range.',
  'error.oneTerm': 'This operator takes one value.',
  'error.join': 'A row is joined by "and" or "or".',
  'error.parameter': 'There is no parameter "{name}".',
  'error.tree': 'The conditions could not be read.',
  'error.format': 'The format must be one of: {formats}.',
  'error.noExport': 'An export needs a search of one model.',
  'error.reset': 'Start again',
  'error.title': 'This search did not run',
  'error.marked': 'Correct what is marked above, and search again.',
  'start.title': 'What are you looking for?',
  'start.text': 'Type a few words to search everything, or choose where to look.',
  'start.nothing': 'There is nothing here that you may search.',
  'start.condition': 'Type a few words or add a condition to search {rows}.',
  'results.count': '{count} {rows}',
  'results.atLeast': 'At least {count} {rows}',
  'results.uncounted': 'More than {count} {rows}',
  'results.countNow': 'Count them',
  'results.none': 'No {rows} found',
  'results.noneAnywhere': 'Nothing found',
  'results.noneHelp': 'Try fewer words or a wider condition.',
  'results.pastEnd': 'Back to the first page',
  'results.sortBy': 'Sort by {label}',
  'results.pages': 'Pages',
  'results.first': 'First',
  'results.previous': 'Previous',
  'results.next': 'Next',
  'results.timeZone': 'Times are in {zone}.',
  'results.moreValues': '+{count} more',
  'results.open': 'Open',
  'results.seeAll': 'See all {rows}',
  'results.columns': 'Columns',
  'results.export': 'Export',
  'results.share': 'Share',
  'export.csv': 'CSV',
  'export.xlsx': 'Excel',
  'export.json': 'JSON',
  'advice.spelling': 'Did you mean',
  'advice.remove': 'Remove',
  'facets.title': 'Breakdown',
  'facets.add': 'Count by another field',
  'facets.remove': 'Hide {label}',
  'facets.empty': '(none)',
  'facets.top': 'top {count}',
  'facets.bar': '{label}: {count}',
};

/** The words of the page, but for what is wrong with a value or a query. `{name}` marks a place to fill. */
export const defaultMessages = { ...queryWords, ...pageMessages, ...browserMessages, ...reportWords };

export type Messages = Readonly<Record<keyof typeof defaultMessages, string>>;
export type BrowserMessages = Pick<Messages, keyof typeof browserMessages>;

export function messagesWith(replacements: Partial<Messages> = {}): Messages {
  const unknown = Object.keys(replacements).find((key) => !Object.hasOwn(defaultMessages, key));
  if (unknown === undefined) return { ...defaultMessages, ...replacements };
  throw new ConfigurationError(`There is no message "${unknown}".${didYouMean(unknown, Object.keys(defaultMessages))}`);
}

/** What a search reported in the default words, in the page's own. Any other text stays as it is. */
export function reworded(message: string, messages: Messages): string {
  const key = (Object.keys(reportWords) as (keyof typeof reportWords)[]).find((name) => reportWords[name] === message);
  return key ? messages[key] : message;
}

export function forBrowser(messages: Messages): BrowserMessages {
  return Object.fromEntries(Object.entries(messages).filter(([key]) => key in browserMessages)) as BrowserMessages;
}
