/** A regular expression that matches just this text, in JavaScript and in every engine. */
export function escapeRegExp(text: string): string {
  return text.replaceAll(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
