import { expect, it } from 'vitest';
import { isHiddenByDefault } from '../../src/schema/secrets.js';

const text = (name) => ({ name, type: { kind: 'text', native: 'text' }, nullable: true }) as const;

it.each([
  'password',
  'PasswordHash',
  'encrypted_password',
  'pwd',
  'api_key',
  'APIKey',
  'refreshToken',
  'token2',
  'client secret',
  'otp_seed',
  'private_key',
])('conceals %s', (name) => expect(isHiddenByDefault(text(name))).toBe(true));

it.each(['secretary', 'passenger', 'passport_country', 'bypass', 'key', 'keyword', 'tokenizer', 'basalt'])(
  'shows %s',
  (name) => expect(isHiddenByDefault(text(name))).toBe(false),
);
