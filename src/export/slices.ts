/** A text of megabytes is encoded and sent a slice at a time, so that no copy or buffer of its size is made. */
const sliceLength = 65_536;

export function isLong(text: string | undefined): boolean {
  return text !== undefined && text.length > sliceLength;
}

export function* slicesOf(text: string): Generator<string> {
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + sliceLength;
    // Half of a surrogate pair would be encoded as a replacement character.
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    yield text.slice(start, end);
  }
}
