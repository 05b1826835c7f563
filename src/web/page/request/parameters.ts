// The page's URL. Stored links hold it: add parameters, but never change what one means.

const ownNames = [
  'model|q|where|sort|cursor|tz|limit|count|columns|facets|editor|format|names',
  'record|group|measure|having',
  'tree|ask|shown|remove|appsearch',
].join('|');

export type Changes = Readonly<Record<string, string | readonly string[] | null>>;
type Entry = readonly [name: string, value: string];

/** Matches the names that belong to the search with this prefix. The plugin is given it too. */
export function ownPattern(prefix: string): RegExp {
  return new RegExp(`^${prefix}(?:${ownNames}|form-.*|filter-.*)$`, 's');
}

/** The parameters of one search, by their names without the prefix. `foreign` has those of the host and of other searches. */
export interface PageParameters {
  readonly prefix: string;
  readonly own: readonly Entry[];
  readonly foreign: readonly Entry[];
}

export function readParameters(all: URLSearchParams, prefix: string): PageParameters {
  const pattern = ownPattern(prefix);
  const own: Entry[] = [];
  const foreign: Entry[] = [];
  for (const [name, value] of all) {
    if (pattern.test(name)) own.push([name.slice(prefix.length), value]);
    else foreign.push([name, value]);
  }
  return { prefix, own: own.filter(([name]) => name !== 'appsearch'), foreign };
}

export function allNamed({ own }: PageParameters, name: string): string[] {
  return own.filter((entry) => entry[0] === name).map((entry) => entry[1]);
}

/** Empty where it is absent. */
export function oneNamed({ own }: PageParameters, name: string): string {
  return own.findLast((entry) => entry[0] === name)?.[1] ?? '';
}

export function changed(parameters: PageParameters, changes: Changes): PageParameters {
  const added = Object.entries(changes).flatMap(([name, value]) =>
    [value ?? []].flat().map((item): Entry => [name, item]),
  );
  return { ...parameters, own: [...parameters.own.filter(([name]) => !Object.hasOwn(changes, name)), ...added] };
}

export function keeping(parameters: PageParameters, keep: (name: string, value: string) => boolean): PageParameters {
  return { ...parameters, own: parameters.own.filter(([name, value]) => keep(name, value)) };
}

/** Without the question mark. */
export function written({ prefix, own, foreign }: PageParameters): string {
  const entries = [...foreign, ...own.map(([name, value]) => [prefix + name, value])];
  return new URLSearchParams(entries as [string, string][]).toString();
}

/** Conditions, sorts and columns belong to the model that they were made for, which a form without scripts names. */
export function afterModelChange(parameters: PageParameters): PageParameters {
  const [shown] = allNamed(parameters, 'shown');
  const moved = shown !== undefined && shown !== oneNamed(parameters, 'model');
  return keeping(parameters, (name) => (moved ? ['model', 'q', 'tz'].includes(name) : name !== 'shown'));
}
