import { translator } from '../i18n/translate.js';

export const exportMessages = {
  'export.tooManyRows':
    '{format} holds at most {most} records, and this search finds {found}. Narrow it, or export it as CSV.',
};

export const t = translator(exportMessages);
