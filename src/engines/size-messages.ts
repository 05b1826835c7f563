import { translator } from '../i18n/translate.js';

export const sizeMessages = {
  'answer.tooLarge': 'The values in this answer are too large. Choose a field with shorter ones.',
};

export const t = translator(sizeMessages);
