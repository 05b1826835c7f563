import { didYouMean, nearest } from '../schema/nearest.js';
import { configurationErrorsFor } from './configuration-error.js';
import { isUsedByItsOwner, memberNames, misspeltGuard, modelGuards, ownValue, resembledGuard } from './misspellings.js';
import type { ModelSearch } from './model-search.js';
import { settingNames, sharedNames } from './settings-schema.js';

const djangoNames = new Map([
  ['user_has_perm', 'hasPermission'],
  ['userHasPerm', 'hasPermission'],
]);
const reservedNames = settingNames.filter((name) => !sharedNames.includes(name));

/**
 * Looks for slips among the names in a configuration, which may also hold helpers and display methods of its own. It
 * throws for a name that can only be a slip, such as `getQeuryset`, and returns a notice for each that may be one.
 */
export function checkNames(key: string, configuration: ModelSearch): string[] {
  const displayed = JSON.stringify(configuration.displayFields ?? []);
  const names = memberNames(configuration).filter((name) => !displayed.includes(JSON.stringify(name)));
  const statics = memberNames(configuration.constructor === Object ? null : (configuration.constructor ?? null));
  const findings = [
    ...names.map((name) => [name, judgeMember(configuration, name)] as const),
    ...statics.map((name) => [`static ${name}`, judgeStatic(configuration, name)] as const),
  ];
  return findings.flatMap(([entry, finding]) => {
    if (!finding) return [];
    const error = configurationErrorsFor({ key }, entry)(finding.message);
    if (finding.isError) throw error;
    return error.message;
  });
}

interface Finding {
  readonly message: string;
  readonly isError?: boolean;
}

function judgeMember(configuration: ModelSearch, name: string): Finding | undefined {
  const missingGuards = modelGuards.filter((guard) => configuration[guard] === undefined);
  if (missingGuards.some((guard) => guard === name)) return { message: 'it is undefined, so it guards nothing.' };
  if (settingNames.includes(name)) return undefined;

  const misspelt = isUsedByItsOwner(configuration, name) ? undefined : misspeltGuard(name, modelGuards);
  const meant = djangoNames.get(name) ?? nearest(name, reservedNames, 1) ?? misspelt;
  if (meant) return { isError: true, message: `there is no such setting. Did you mean "${meant}"?` };
  if (nearest(name, ['getDatabaseIdentity'], 2)) {
    return {
      isError: true,
      message: 'nothing would call it here. Give "getDatabaseIdentity" to the router or to openSearch().',
    };
  }
  const guard = resembledGuard(name, missingGuards);
  if (guard) return { message: `it is no setting, so it guards nothing. Did you mean "${guard}"?` };
  return isHelper(configuration, name)
    ? undefined
    : { message: `there is no such setting, so it is ignored.${didYouMean(name, settingNames)}` };
}

/** Settings and hooks are read from the instance. A static one is fine where the instance has its own, which may use it. */
function judgeStatic(configuration: ModelSearch, name: string): Finding | undefined {
  const guard = modelGuards.find((known) => known === name) ?? misspeltGuard(name, modelGuards);
  const setting = guard ?? settingNames.find((known) => known === name);
  if (setting === undefined || Reflect.get(configuration, setting) !== undefined) return undefined;
  return { isError: guard !== undefined, message: `it would never be used. Write "${setting}" without "static".` };
}

/** Whether a member is the configuration's own business: a private one, one that it uses, or a method unlike any setting. */
function isHelper(configuration: ModelSearch, name: string): boolean {
  if (name.startsWith('_') || isUsedByItsOwner(configuration, name)) return true;
  const unset = settingNames.filter((setting) => !(setting in configuration));
  return typeof ownValue(configuration, name) === 'function' && nearest(name, unset, 2) === undefined;
}
