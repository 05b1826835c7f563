import type { Context } from './context.js';

/**
 * Gives the function that puts the page's one time zone into a search that names none. That is the zone of the address
 * that the page was opened with, else the reader's. A link that asks about dates and names no zone stays in the
 * server's, so that it finds the same records for everyone.
 */
export function zoneKeeper({ config, state }: Context): (query: URLSearchParams) => URLSearchParams {
  const name = `${config.prefix}tz`;
  const opened = new URLSearchParams(state.address);
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const asksAboutDates = state.fields.some(({ menu }) => menu.family === 'date') || opened.has(`${config.prefix}group`);
  const own = config.followsReader && !asksAboutDates && /^(?!Etc)\w+\//.test(timeZone) ? timeZone : undefined;
  const isRefused = state.problems.some(({ path }) => path?.[0] === 'timeZone');
  const zone = (!isRefused && opened.get(name)) || own;
  return (query) => (!zone || query.get(name) ? query : new URLSearchParams([...query, [name, zone]]));
}
