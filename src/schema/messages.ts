import { translator } from '../i18n/translate.js';

export const schemaMessages = {
  'schema.didYouMean': 'Did you mean "{name}"?',
  'schema.unknownModel': 'There is no model {model}.',
};

export const t = translator(schemaMessages);
