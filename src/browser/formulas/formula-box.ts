import { isBareKey, quote } from '../../query/syntax/spelling.js';
import type { Context } from '../context.js';
import { element, uniqueId } from '../elements.js';
import { joinKeys } from '../menus.js';
import type { Scope } from '../options.js';
import { type Suggester, suggest } from '../widgets/suggestions.js';

const mostCompletions = 8;
const wordBeforeCaret = /(?<![\p{L}\p{N}_.])[\p{L}_][\p{L}\p{N}_.]*$/u;

/** A key as it stands in a formula. */
export function operandText(key: string): string {
  return isBareKey(key) ? key : quote(key, '`');
}

/** A box for a formula's text, which completes the name being typed. After a completion it fires `formula-completed`. */
export function formulaBox(
  { t, menus }: Context,
  scope: Scope,
  purpose: 'measure' | 'operand',
): { holder: JQuery; input: JQuery<HTMLInputElement> } {
  const [id, helpId] = [uniqueId(), uniqueId()];
  const attributes = {
    id,
    'aria-describedby': helpId,
    spellcheck: 'false',
    autocapitalize: 'none',
    autocomplete: 'off',
  };
  const input = element<HTMLInputElement>('input', attributes);
  const box = input[0] as HTMLInputElement;
  const holder = element(
    'div',
    { class: 'appsearch-formula' },
    element('label', { for: id }, t('calculator.text')),
    element('span', { class: 'appsearch-box' }, input),
    element('p', { id: helpId, class: 'appsearch-description' }, t('calculator.help')),
  );
  const beforeCaret = (): string => box.value.slice(0, box.selectionStart ?? 0);

  const complete: Suggester = async (_typed, signal) => {
    const before = beforeCaret().replaceAll(/"[^"]*"/g, '""');
    const text = wordBeforeCaret.exec(before)?.[0];
    const isInQuotes = before.split('"').length % 2 === 0;
    if (!text || isInQuotes) return [];
    const calls = openCallsIn(before);
    const relation = joinKeys(scope.relation, ...calls.map((call) => call.relation));
    const search = { relation, text, purpose: calls.some(({ name }) => name) ? 'operand' : purpose } as const;
    const { found } = await menus.find(scope.model, search, signal);
    return found.slice(0, mostCompletions).map(({ kind, choice }) => {
      const value = kind === 'field' ? operandText(choice.value) : choice.value;
      return { value, label: choice.label, detail: value };
    });
  };
  suggest(input, t('term.suggestions'), complete, ({ value }) => {
    const end = box.selectionStart ?? 0;
    box.setRangeText(value, end - (wordBeforeCaret.exec(beforeCaret())?.[0].length ?? 0), end, 'end');
    input.trigger('formula-completed');
  });
  return { holder, input };
}

/** The brackets that are still open, each with the function before it and the relation that its keys are relative to. */
function openCallsIn(text: string): { name: string; relation: string }[] {
  const calls: { name: string; relation: string }[] = [];
  for (const [mark, name = '', relation = ''] of text.matchAll(/(\w*)\((?:\s*([\p{L}\p{N}_.]+)\s*:)?|\)/gu)) {
    if (mark === ')') calls.pop();
    else calls.push({ name, relation });
  }
  return calls;
}
