// The browser shares this file, so it imports nothing.

/** Where a comma belongs to a value: in `1,234.5` and in `Mar 31, 2024`. */
const separators: Readonly<Record<string, RegExp>> = {
  number: /;|,(?=\s|$)/,
  date: /;|(?<!\p{L}\.? \d{1,2}|\/\d{4}|\.\d{4}|, \d{4}),|,(?! ?(?:\d{4}\b(?!-)|\d{1,2}:))/u,
};
const anySeparator = /[,;，、]/;
const quotedValue = /(?<=^|[,;]\s*)["“]([^"“”]*)["”](?=\s*(?:[,;]|$))/;

/** The values in what was typed into the box of a list: `Germany, France` is two, and `"Smith, John"` is one. */
export function splitList(typed: string, family: string): string[] {
  const separator = separators[family] ?? anySeparator;
  return typed
    .trim()
    .split(quotedValue)
    .flatMap((piece, index) => (index % 2 === 1 ? piece : piece.split(separator).map((value) => value.trim())))
    .filter(Boolean);
}

/** A value as it must stand in such a box to stay one value. */
export function listItem(value: string, family: string): string {
  return splitList(value, family).length > 1 ? `"${value}"` : value;
}
