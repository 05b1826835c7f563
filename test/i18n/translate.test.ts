import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { formatMessage } from '../../src/i18n/format.js';
import { inLanguage, translator } from '../../src/i18n/translate.js';

describe('a message', () => {
  const values = '{count, plural, =0 {no value} one {{count} value} other {{count} values}} in {label}';

  it.each([
    [0, 'no value in Name'],
    [1, '1 value in Name'],
    [2, '2 values in Name'],
    ['1.000', '1.000 values in Name'],
  ])('takes the plural form for %s', (count, text) => {
    expect(formatMessage(values, { count, label: 'Name' }, 'en')).toBe(text);
  });

  it('follows the plural rules of its language', () => {
    const template = '{count, plural, one {singular} other {plural}}';
    expect(['en', 'fr'].map((tag) => formatMessage(template, { count: 0 }, tag))).toEqual(['plural', 'singular']);
  });

  it('leaves braces in a value, and a placeholder without a value, as they are', () => {
    expect(formatMessage('{a} {b} {constructor}', { a: '{b}', b: '$&' }, 'en')).toBe('{b} $& {constructor}');
  });
});

describe('a translator', () => {
  const t = translator({ greeting: 'Hello, {name}', farewell: 'Goodbye' });

  it('speaks English outside a language, and where the catalog lacks a message', () => {
    expect(t('greeting', { name: 'Ada' })).toBe('Hello, Ada');
    expect(inLanguage({ tag: 'de', catalog: {} }, () => t('farewell'))).toBe('Goodbye');
  });

  it('keeps apart the languages of requests that overlap', async () => {
    const later = (tag: string, farewell: string, wait: number) =>
      inLanguage({ tag, catalog: { farewell } }, () => delay(wait).then(() => t('farewell')));
    const said = await Promise.all([later('de', 'Tschüss', 10), later('fr', 'Au revoir', 1)]);
    expect([...said, t('farewell')]).toEqual(['Tschüss', 'Au revoir', 'Goodbye']);
  });
});
