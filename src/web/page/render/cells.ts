import ejs from 'ejs';
import { jsonText } from '../../../export/json-text.js';
import { fill } from '../../../query/words.js';
import type { Field, Method } from '../../../registry/field.js';
import type { Highlights } from '../../../results/highlights/matches.js';
import { isNumeric } from '../../../schema/column-type.js';
import { wordsOf } from '../../../schema/labels.js';
import type { DisplayContext } from './display.js';

type Writer = (value: unknown) => string;

const escaped = ejs.escapeXML;
const longestText = 1000;
const longestList = 6;
const labelling = /\b(id|year|zip|code|number|no|num|port|phone|pin|isbn|ean)$|^year\b/i;

/** As escaped HTML. Empty where there is no value. */
export function cellOf(
  value: unknown,
  mark: Highlights[string] | undefined,
  write: Writer,
  display: DisplayContext,
): string {
  if (typeof mark === 'string') return mark;
  if (value === null || value === undefined) return '';
  if (!Array.isArray(value)) return shortened(write(value));
  // The values that matched come first, so that cutting the list never hides why the record was found.
  const marked = mark?.filter((html) => html !== null) ?? [];
  const others = value.filter((_, index) => !mark?.[index]).slice(0, longestList);
  const shown = [...marked, ...others.map((item) => shortened(write(item)))].slice(0, longestList).join(', ');
  if (value.length <= longestList) return shown;
  const more = fill(display.messages['results.moreValues'], {
    count: display.formats.number(value.length - longestList),
  });
  return `${shown} <span class="appsearch-muted">${escaped(more)}</span>`;
}

function shortened(text: string): string {
  if (text.length <= longestText) return escaped(text);
  const start = text.slice(0, longestText).replace(/\s+\S{0,20}$|\p{Surrogate}$/u, '');
  return `${escaped(start)}…`;
}

/** 1,994 is a quantity. 1994 is a year or an identifier. */
export function isLabelling({ type, ownLabel, sources: [{ attribute }] }: Field): boolean {
  const isWhole = (type.element ?? type).kind === 'integer';
  return isWhole && [ownLabel, wordsOf(attribute.name)].some((name) => labelling.test(name));
}

/** One value of a column as plain text for the reader. */
export function writerFor(column: Field | Method, { formats, messages }: DisplayContext): Writer {
  const plain: Writer = (value) => {
    if (typeof value === 'boolean') return messages[value ? 'term.yes' : 'term.no'];
    if (value instanceof Date) return formats.instant(value.toJSON() ?? '');
    return typeof value === 'object' ? jsonText(value) : String(value);
  };
  if (column.kind === 'method' || column.sources.length > 1) return plain;
  const { choices } = column;
  if (choices) return (value) => choices.find((choice) => choice.value === String(value))?.label ?? plain(value);

  const type = column.type.element ?? column.type;
  const { kind } = type;
  if (isNumeric(type)) {
    const grouped = !isLabelling(column);
    return (value) => (typeof value === 'object' ? plain(value) : formats.number(String(value), grouped));
  }
  if (kind !== 'date' && kind !== 'timestamp' && kind !== 'instant' && kind !== 'interval') return plain;
  return (value) => (typeof value === 'string' ? formats[kind](value) : plain(value));
}
