/** `JSON.stringify`, also for the bigints that a display method may return. They become strings, as in a column. */
export function jsonText(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    // A replacer is several times slower, so it is not the first choice.
    return JSON.stringify(value, (_key, part: unknown) => (typeof part === 'bigint' ? String(part) : part));
  }
}
