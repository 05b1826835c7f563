/** A key is tried in at most 2^4 ways. */
const mostChoices = 4;

/**
 * The ways to read a JSON path, in the order in which to try them, since a key may itself hold dots or underscores.
 * `['app', 'version']` is also `['app.version']`, and `['size__w']` is also Django's spelling of `['size', 'w']`.
 */
export function readingsOfPath(path: readonly string[]): string[][] {
  const nested = path.flatMap((key) => key.split('__'));
  const readings = [...joinings(path), ...(nested.includes('') ? [] : [nested]), [path.join('.')]];
  return path.length === 0 ? [[]] : [...new Map(readings.map((keys) => [JSON.stringify(keys), keys])).values()];
}

function joinings(path: readonly string[]): string[][] {
  let readings = [path.slice(0, 1)];
  for (const [index, key] of path.slice(1).entries()) {
    const deeper = readings.map((keys) => [...keys, key]);
    const longer = readings.map((keys) => [...keys.slice(0, -1), `${keys.at(-1)}.${key}`]);
    readings = path.length - 1 - index > mostChoices ? deeper : [...deeper, ...longer];
  }
  return readings;
}
