import { expect, it } from 'vitest';
import { secretColumns } from '../../src/schema/secrets.js';
import { tableOf } from '../support/tables.js';

const isSecret = (column: string) => secretColumns(tableOf('accounts', `id:integer ${column}`)).length === 1;

it.each([
  'password',
  'PasswordHash',
  'encrypted_password',
  'pwd',
  'user_pass',
  'api_key',
  'APIKey',
  'refreshToken',
  'token2',
  'token:uuid',
  'client-secret',
  'otp_seed',
  'otp_backup_codes:array',
  'private_key',
  'authorization_code',
  'code_verifier',
  'user_activation_key',
  'remember_digest',
  'SecurityStamp',
  'card_number',
  'credit_card_no:integer',
  'CardNumber',
  'cvv:integer',
  'pin:integer',
  'ssn_ciphertext',
  'credentials:json',
])('takes %s for a secret in any table', (column) => expect(isSecret(column)).toBe(true));

it.each([
  'secretary',
  'passenger',
  'passport_country',
  'bypass',
  'key',
  'keyword',
  'tokenizer',
  'basalt',
  'input_tokens:integer',
  'token_count:integer',
  'token_type',
  'pass_rate:decimal',
  'boarding_pass',
  'password_changed_at:instant',
  'password_algorithm',
  'otp_required_for_login:boolean',
  'access_token_id:integer',
  'public_key',
  'library_card_number',
  'card_last4',
  'postal_code',
  'salt_mg:decimal',
  'session_id',
])('takes %s for none', (column) => expect(isSecret(column)).toBe(false));

it.each([
  ['api_keys', 'id:integer description key', 'key'],
  ['ApiKey', 'id name key', 'key'],
  ['authtoken_token', 'key created:instant user_id:integer', 'key'],
  ['oauth_access_tokens', 'id name scopes', 'id'],
  ['session', 'sid sess:json expire:instant', 'sid sess'],
  ['sessions', 'id user_agent payload last_activity:integer', 'payload id'],
  ['django_session', 'session_key session_data expire_date:instant', 'session_key session_data'],
  ['user_second_factors', 'id:integer method:integer name data', 'data'],
  ['one_time_passwords', 'id:integer email code:integer', 'code'],
  ['ci_variables', 'id:integer key value', 'value'],
  ['credit_cards', 'id:integer holder number', 'number'],
  ['settings', 'key value private_key', 'private_key'],
  ['translation_keys', 'id:integer key value', ''],
  ['sessions', 'id title room data:json expires_at:instant', ''],
  ['therapy_sessions', 'id:uuid content', ''],
  ['token_usage', 'id:uuid data:json', ''],
  ['countries', 'code name', ''],
])('judges the columns of %s (%s) by their table', (name, columns, secrets) => {
  expect(secretColumns(tableOf(name, columns)).join(' ')).toBe(secrets);
});
