import { translator } from '../../i18n/translate.js';

/** Why a term cannot be read. `{term}` comes with its quotes. */
export const valueMessages = {
  'value.notANumber': '{term} is not a number. Write one like 42 or 1234.5.',
  'value.ambiguousNumber':
    '{term} could mean {first} or {second}. Write {firstSpelling} for the first or {secondSpelling} for the second.',
  'value.exponentTooLarge': '{term} is out of range: an exponent may be at most {most}.',
  'value.roundedInJson': '{term} is too large for a JSON number and may have been rounded. Send it as a string.',
  'value.notABoolean': '{term} is neither yes nor no. Write yes, no, true or false.',
  'value.notADate': '{term} is not a date. Write one like 2024-03-31, 31 Mar 2024 or 2024-03-31 14:05.',
  'value.ambiguousDate': "{term} could mean {dates}. Write the month's name, or the year first: {spellings}.",
  'value.noSuchDate': '{term} is not a date in the calendar.',
  'value.noSuchTime': '{term} has a time of day that does not exist.',
  'value.noSuchOffset': '{term} has an offset from UTC that does not exist.',
  'value.notATime': '{term} is not a time of day. Write one like 14:05, 14:05:30 or 2pm.',
  'value.notAnInterval': '{term} is not a length of time. Write one like 3 days, 2 hours 30 min or 1:30:00.',
  'value.intervalTooLong': '{term} is too long a time.',
  'value.notAUuid': '{term} is not a UUID, which has 32 hexadecimal digits.',
  'value.notAnAddress': '{term} is not a network address. Write one like 192.0.2.1, 2001:db8::1 or 192.0.2.0/24.',
  'value.notBinary': '{term} is not a binary value. Write each byte as two hexadecimal digits, like 0x00ff.',
  'value.notAChoice': '{term} is not one of the choices: {choices}.',
  'value.notAmongManyChoices': '{term} is not one of the choices: {choices}, …',
  'value.brokenPattern': 'This pattern is broken: {fault}.',
  'value.nul': 'A term cannot hold a NUL character.',
  'value.halfCharacter': 'A term holds half of a Unicode character.',
};

export const t = translator(valueMessages);
