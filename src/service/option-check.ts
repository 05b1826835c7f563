import { isUsedByItsOwner, memberNames, misspeltGuard, modelGuards, resembledGuard } from '../registry/misspellings.js';
import { ConfigurationError } from '../schema/errors.js';
import { didYouMean } from '../schema/nearest.js';
import { notify, type SearchOptions } from './settings.js';

const searchOptionNames = Object.keys({
  db: true,
  replicas: true,
  keywordEngine: true,
  registry: true,
  locale: true,
  timeZone: true,
  ignoreAccents: true,
  guessRelations: true,
  limits: true,
  overrides: true,
  getDatabaseIdentity: true,
  onSearch: true,
  onNotice: true,
} satisfies Record<keyof SearchOptions, true>);

/** The options that decide who sees what. Misspelt, they would be ignored, and every row would be open. */
const optionGuards = ['getDatabaseIdentity', 'narrowQueryset', 'getSearcherOptions'];

/**
 * Throws for a guard that is misspelt or belongs elsewhere, and gives a notice for any other option that is unknown.
 * `furtherNames` are the options that the caller takes beside those of `SearchOptions`.
 */
export function checkOptions(options: Pick<SearchOptions, 'onNotice'>, furtherNames: readonly string[] = []): void {
  const known = [...searchOptionNames, ...furtherNames];
  for (const name of memberNames(options).filter((given) => !known.includes(given))) {
    const isSet = Reflect.get(options, name) !== undefined;
    if (isSet) refuseGuard(name, known, 'The option');
    const guard = resembledGuard(name, [...modelGuards, ...optionGuards]);
    const hint = guard
      ? ` If it is meant to restrict what users see, write ${placeOf(guard)}.`
      : didYouMean(name, known);
    // An instance of a class may have helper methods.
    if (guard || (isSet && Object.hasOwn(options, name)))
      notify(options, `There is no option "${name}", so it is ignored.${hint}`);
  }
}

/** Throws if an object that is no model, such as a subclass of `SearchView`, has a guard that nothing would call. */
export function checkMisplacedGuards(
  object: object,
  className: string,
  known: readonly string[] = ['getSearcherOptions'],
): void {
  for (const name of [...memberNames(object), ...memberNames(object.constructor)]) {
    if (!known.includes(name) && !isUsedByItsOwner(object, name)) refuseGuard(name, known, `In a ${className},`);
  }
}

function refuseGuard(name: string, known: readonly string[], subject: string): void {
  const guards = [...modelGuards, ...optionGuards];
  const guard = guards.includes(name) ? name : misspeltGuard(name, guards);
  if (guard === undefined) return;
  const advice = known.includes(guard) ? `Did you mean "${guard}"?` : `Write ${placeOf(guard)}.`;
  throw new ConfigurationError(`${subject} "${name}" would never be called, and so would guard nothing. ${advice}`);
}

function placeOf(guard: string): string {
  if (guard === 'getDatabaseIdentity') return `"${guard}" among the options`;
  return optionGuards.includes(guard)
    ? `"${guard}" among the options of SearchView.router()`
    : `"${guard}" on each model, as in search.register('orders', { ${guard} })`;
}
