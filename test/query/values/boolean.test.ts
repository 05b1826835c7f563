import { expect, it } from 'vitest';
import { readBoolean } from '../../../src/query/values/boolean.js';

it('reads yes and no in their usual spellings, and nothing else', () => {
  for (const term of [true, 1, ' Yes ', 'TRUE', 'on']) expect(readBoolean(term)).toEqual({ ok: true, value: true });
  for (const term of [false, 0, 'no', 'F', 'off']) expect(readBoolean(term)).toEqual({ ok: true, value: false });
  for (const term of ['', 2, 'maybe']) expect(readBoolean(term).ok).toBe(false);
});
