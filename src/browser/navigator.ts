import $ from 'jquery';
import type { SearchPart } from '../web/page/parts.js';
import type { PageState } from '../web/page/render/state.js';
import { amongForeign, hasLongSearch, readAddress, writeAddress } from './address.js';
import { announce, type Context, marked } from './context.js';
import type { SearchForm } from './form.js';
import { resultsPanel } from './results/panel.js';
import { placeKeeper } from './results/places.js';
import { latestOnly, Refusal } from './server.js';
import { zoneKeeper } from './time-zone.js';

interface NavigationOptions {
  /** Whether the form is to show the search that comes back, in place of what it holds. */
  readonly adopt?: boolean;
  /** Whether it takes the present entry of the history. */
  readonly replace?: boolean;
  readonly unlessShown?: boolean;
  /** Whether the reader has been here before, and comes by Back or Forward. */
  readonly revisit?: boolean;
}

/** Keeps the results, the form and the address bar in step. A newer search cancels an older one. */
export interface Navigator {
  search(query: URLSearchParams, options?: NavigationOptions): Promise<void>;
  /** After Back or Forward. */
  follow(): void;
}

export function navigatorFor(context: Context, form: SearchForm): Navigator {
  const { config, server } = context;
  const nextSignal = latestOnly();
  const panel = resultsPanel(context);
  const inZone = zoneKeeper(context);
  const places = placeKeeper(context);
  const keywords = (): JQuery => marked(context.form, 'keywords');
  let lastSent = '';
  let address = readAddress(config).toString();
  panel.enhance(new URLSearchParams(context.state.address), nextSignal());

  /** Brings the state, the address bar and the form in step with a reply. `typed` is what the keyword box held when it was asked for. */
  const adoptReply = (reply: SearchPart, query: URLSearchParams, options: NavigationOptions, typed: unknown): void => {
    const fresh = $(new DOMParser().parseFromString(reply.form, 'text/html')).find('form[data-appsearch="form"]');
    const [before, state]: [PageState, PageState] = [context.state, JSON.parse(fresh.attr('data-state') ?? '')];
    context.state = state;
    context.menus.learn(state);
    // An unfinished draft has no address, and cannot be written as text.
    if (!state.unfinished) writeAddress(state.address, config, options.replace ? 'replaceState' : 'pushState');
    address = readAddress(config).toString();
    const staysInBuilder = state.unfinished && query.has(`${config.prefix}tree`);
    if (state.model !== before.model || (options.adopt && !staysInBuilder)) {
      form.adopt(fresh);
      // What has been typed since the search was sent is newer than its answer.
      if (keywords().val() === typed) keywords().val(state.q);
    }
    form.showProblems();
    if (document.title === before.title) document.title = state.title;
  };

  const search: Navigator['search'] = async (asked, options = {}) => {
    const query = inZone(asked);
    // Enter in a box both finishes an edit and sends the form.
    if (query.toString() === lastSent && (options.unlessShown || (!options.adopt && panel.isWaiting()))) return;
    lastSent = query.toString();
    const signal = nextSignal();
    const sent = amongForeign(query, config);
    const [typed, { model }] = [keywords().val(), context.state];
    const showInterim = (reply: SearchPart): void => {
      if (signal.aborted || context.results.length === 0) return;
      adoptReply(reply, query, options, typed);
      panel.show(reply.results);
    };
    places.remember();
    panel.wait();
    try {
      const reply = await server.part('search', sent, signal, showInterim);
      if (signal.aborted) return;
      adoptReply(reply, query, options, typed);
      const { state } = context;
      // Only the host can write results of its own making.
      if (context.results.length === 0 && !state.unfinished && !hasLongSearch(config)) return location.reload();
      if (state.problems.length > 0 && state.model === model && !options.revisit) panel.showError(reply.results);
      else {
        panel.show(reply.results);
        panel.enhance(sent, signal);
        places.restore(options.revisit);
      }
      announce(context.form[0], 'results-updated', { model: state.model, address: state.address });
    } catch (error) {
      if (signal.aborted) return;
      lastSent = '';
      panel.fail(error instanceof Refusal ? error.message : context.t('status.failed'));
    }
  };

  // The server was never sent a search that stands in the fragment, and did not know the reader's time zone.
  const opened = readAddress(config);
  const showsOtherZone = context.results.find('[data-zone]').length > 0 && inZone(opened) !== opened;
  if (context.results.length > 0 && (hasLongSearch(config) || showsOtherZone))
    search(opened, { adopt: hasLongSearch(config), replace: true });

  return {
    search,
    follow() {
      const query = readAddress(config);
      // The step may have been another search's, or the host's.
      if (query.toString() === address) return;
      address = query.toString();
      search(query, { adopt: true, replace: true, revisit: true });
    },
  };
}
