/** The type of a reply that has one JSON value on each line. The last is the answer, and the others are interim. */
export const jsonLines = 'application/x-ndjson';

/** Gives a reply's last value, and tells `onInterim` of each interim one as it arrives. */
export async function readJsonLines<T>(response: Response, onInterim: (value: T) => void): Promise<T> {
  const reader = (response.body ?? new ReadableStream()).pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    // Only the last value has no line break after it.
    const lines = (rest + chunk.value).split('\n');
    rest = lines.pop() ?? '';
    const latest = lines.at(-1);
    if (latest) onInterim(JSON.parse(latest));
  }
  return JSON.parse(rest);
}
