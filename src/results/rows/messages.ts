import { translator } from '../../i18n/translate.js';

export const rowMessages = {
  'cursor.damaged': 'This cursor is damaged, or belongs to another order. Start from the first page.',
  'cursor.changed': 'The record that this page starts from has changed. Start from the first page.',
  'rows.tooLarge':
    'These records hold more than {bytes} bytes, which is the most that one answer can have. Ask for fewer rows, or leave out "{key}".',
  'rows.tooLargeForHook':
    'The application needs all of "{key}" to show these records, and that is more than {bytes} bytes. Ask for fewer rows.',
  'rows.recordTooLarge':
    'One value of "{key}" has more than {bytes} bytes, which is too much to export. Leave that column out.',
};

export const t = translator(rowMessages);
