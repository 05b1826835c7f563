import { translator } from '../../i18n/translate.js';

export const savedMessages = {
  'saved.unavailable': 'Saved searches are not available at the moment.',
  'saved.missing': 'There is no such saved search. It may have been deleted.',
  'saved.notOwner': 'Only the person who saved a search can change it.',
  'saved.noOwner': 'Log in to save a search.',
  'saved.noTenant': 'You belong to no group that this search could be shared with.',
  'saved.tooMany': 'You can keep {count} saved searches. Delete one first.',
};

export const t = translator(savedMessages);
