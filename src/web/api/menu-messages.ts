import { translator } from '../../i18n/translate.js';

export const menuMessages = {
  'menu.unknown.field': 'There is no field {key} in {rows}.',
  'menu.unknown.relation': 'There is no relation {key} in {rows}.',
  'menu.unknown.filter': 'There is no filter {key} in {rows}.',
};

export const t = translator(menuMessages);
