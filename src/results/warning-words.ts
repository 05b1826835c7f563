import { failureWords } from '../engines/failures.js';
import { sizeMessages } from '../engines/size-messages.js';
import { translator } from '../i18n/translate.js';

/** What a search says when it fails or is incomplete. A page can replace these words. */
export const reportWords = {
  ...failureWords,
  ...sizeMessages,
  'warning.slowModel': 'This took too long to search along with the rest.',
  'warning.largeModel': 'There was no room for these matches along with the rest.',
  'allModels.noKeyword': 'Choose a model, or type a keyword.',
  'warning.partial': 'A part of the keyword index did not answer, so some matches are missing.',
  'warning.cut':
    'Only the first {count} keyword matches were looked at, so there may be more. Add a keyword to narrow the search.',
};

export const t = translator(reportWords);
