import type { OperatorMenu } from '../../web/api/menu-schemas.js';
import type { Context } from '../context.js';
import { select } from '../elements.js';
import type { TermNames } from '../menus.js';
import type { Choice, OperatorChoice } from '../options.js';
import { fromList, type Suggester } from '../widgets/suggestions.js';
import type { Drawing } from './drawing.js';
import { listInput } from './list-input.js';
import { termBox } from './term-box.js';

/** What a term is for. */
export interface Subject extends Pick<OperatorMenu, 'family' | 'values' | 'presets' | 'presetLabels' | 'records'> {
  readonly takes: OperatorChoice['terms'];
  readonly names: TermNames;
  /** The parameters that ask the server for suggestions, where it has useful ones. */
  readonly suggestions?: Readonly<Record<string, string>>;
}

/** None, one or two boxes, or a list, of the kind that suits the subject. */
export function termInputs(
  drawing: Drawing,
  subject: Subject,
  terms: readonly string[],
  set: (terms: string[]) => void,
): JQuery[] {
  const { context } = drawing;
  const { t } = context;
  const { takes, family, names, records } = subject;
  const menu =
    family === 'boolean'
      ? [
          { value: 'true', label: t('term.yes') },
          { value: 'false', label: t('term.no') },
        ]
      : subject.values;
  const suggester = suggesterFor(context, subject, menu);
  if (takes === 0) return [];
  if (takes === 'list') {
    for (const choice of menu ?? []) names.set(choice);
    return [listInput(context, terms, { suggester, names, family }, set)];
  }

  const held: (string | undefined)[] = [...terms];
  const labels = takes === 2 ? [t('term.from'), t('term.to')] : [t('term.value')];
  return labels.map((label, index) => {
    const hold = (term: string): void => {
      held[index] = term === '' ? undefined : term;
      set(held.filter((item) => item !== undefined));
      drawing.typing();
    };
    const isDate = family === 'date';
    const hint = takes === 2 ? label : isDate ? t('term.date') : records ? t('term.record') : label;
    if (!menu) return termBox(context, { label, hint, isDate, suggester, names, term: terms[index] }, hold);
    const typed = terms[index]?.toLowerCase();
    const chosen =
      menu.find(({ value }) => value === terms[index]) ?? menu.find((choice) => choice.label.toLowerCase() === typed);
    return select(
      { 'aria-label': label },
      [{ value: '', label: t('term.choose') }, ...menu],
      chosen?.value ?? terms[index] ?? '',
      (value) => {
        hold(value);
        context.edited();
      },
    );
  });
}

function suggesterFor(
  { menus }: Context,
  { presets, presetLabels, suggestions }: Subject,
  menu?: readonly Choice[],
): Suggester | undefined {
  const listed = menu ?? presets?.map((value, index) => ({ value, label: presetLabels?.[index] ?? value }));
  if (listed) return fromList(listed);
  return suggestions && ((term, signal) => menus.suggestions({ ...suggestions, term }, signal));
}

/** The terms that still make sense after a change of field. */
export function fitting(
  terms: readonly string[],
  from: string | undefined,
  { family, values }: OperatorMenu,
): string[] {
  return terms.filter((term) => {
    if (values)
      return values.some(({ value, label }) =>
        [value, label].some((text) => text.toLowerCase() === term.toLowerCase()),
      );
    if (family === from) return true;
    if (family === 'number') return /^[+-]?[\d.,\s]+$/.test(term);
    if (family === 'date') return /^\d{4}(-\d\d){0,2}$/.test(term);
    return ['text', 'jsonKey', 'array', 'tsvector'].includes(family) && from !== 'boolean';
  });
}
