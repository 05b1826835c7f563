import { element } from '../elements.js';
import type { Choice } from '../options.js';
import { latestOnly } from '../server.js';
import { folded, listboxFor } from './listbox.js';

export interface Suggestion extends Choice {
  /** A second line. */
  readonly detail?: string;
}

export type Suggester = (typed: string, signal: AbortSignal) => Promise<readonly Suggestion[]> | readonly Suggestion[];

const typingPause = 150;

export function fromList(choices: readonly Choice[]): Suggester {
  return (typed) => choices.filter(({ label }) => folded(label).includes(folded(typed)));
}

/** Offers values under `input`, which stands in a box of its own. If they cannot be fetched, none are shown. */
export function suggest(input: JQuery, label: string, suggester: Suggester, choose: (choice: Choice) => void): void {
  const listbox = listboxFor(input, label);
  const popover = element('div', { class: 'appsearch-popover appsearch-suggestions', hidden: '' }, listbox.element);
  const nextSignal = latestOnly();
  let timer: number | undefined;

  const show = (choices: readonly Suggestion[]): void => {
    popover.prop('hidden', choices.length === 0);
    listbox.show(
      choices.map((choice) => ({
        label: choice.label,
        detail: choice.detail,
        choose() {
          close();
          choose(choice);
        },
      })),
    );
  };
  const close = (): void => {
    clearTimeout(timer);
    nextSignal();
    show([]);
  };
  const open = async (): Promise<void> => {
    const signal = nextSignal();
    const typed = String(input.val());
    const choices = await Promise.resolve(suggester(typed.trim(), signal)).catch(() => []);
    if (!signal.aborted) show(choices.length === 1 && choices[0]?.value === typed ? [] : choices);
  };

  input.after(popover).on({
    input() {
      clearTimeout(timer);
      nextSignal();
      timer = window.setTimeout(open, typingPause);
    },
    focus() {
      if (input.val() === '') open();
    },
    click() {
      if (popover.prop('hidden')) open();
    },
    blur: close,
    keydown(event: JQuery.KeyDownEvent) {
      const { key } = event;
      // Escape closes the list first, and only then a dialog around it.
      if (key === 'Escape' && !popover.prop('hidden')) event.preventDefault();
      if (key === 'Escape' || key === 'Enter') close();
      else if (key === 'ArrowDown' && popover.prop('hidden')) open();
    },
  });
}
