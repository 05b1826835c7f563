import { expect, it } from 'vitest';
import { readUuid } from '../../../src/query/values/uuid.js';

const value = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';

it('reads a UUID however it is dressed, but not part of one', () => {
  for (const term of [value.toUpperCase(), `{${value}}`, `urn:uuid:${value}`, value.replaceAll('-', '')]) {
    expect(readUuid(term)).toEqual({ ok: true, value });
  }
  for (const term of [value.slice(1), `{${value}`, value.replace('a', 'g')]) expect(readUuid(term).ok).toBe(false);
});
