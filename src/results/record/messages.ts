import { translator } from '../../i18n/translate.js';

export const recordMessages = {
  'record.missing': 'There is no such record. It may have been deleted.',
  'record.noList': 'This record has no such list.',
};

export const t = translator(recordMessages);
