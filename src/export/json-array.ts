import type { Format } from './format.js';
import { jsonText } from './json-text.js';

/** An array of each record's `values`, one to a line. */
export const jsonArray: Format = {
  contentType: 'application/json; charset=utf-8',
  encoderFor() {
    let written = 0;
    return {
      head: '[',
      rows: (rows) => rows.map(({ values }) => `${written++ > 0 ? ',' : ''}\n${jsonText(values)}`).join(''),
      tail: '\n]\n',
    };
  },
};
