import { translator } from '../i18n/translate.js';

export const apiMessages = {
  'request.internal': 'Something went wrong on the server.',
  'request.tooLarge': 'A request can have at most {bytes} bytes.',
  'saved.missing': 'There is no such saved search. It may have been deleted.',
  'saved.notOwner': 'Only the person who saved a search can change it.',
  'saved.anonymous': 'Log in to save a search.',
  'saved.tooMany': 'You can keep {count} saved searches. Delete one first.',
};

export const t = translator(apiMessages);
