import { translator } from '../i18n/translate.js';

export const requestMessages = {
  'request.internal': 'Something went wrong on the server.',
  'request.crossSite': 'This request came from another site, so nothing was changed.',
  'request.tooLarge': 'A request can have at most {bytes} bytes.',
};

export const t = translator(requestMessages);
