import { withChanges } from '../address.js';
import type { Context } from '../context.js';

/** Where the reader was in some results. */
interface Place {
  readonly top: number;
  readonly table: ScrollToOptions;
  /** Of the link that had the focus, among all links of the results. */
  readonly link: number;
}

export interface PlaceKeeper {
  /** Notes where the reader is in what is shown. */
  remember(): void;
  /** Moves to where the reader belongs in what has just been shown. `revisit` is a step by Back or Forward. */
  restore(revisit?: boolean): void;
}

const mostKept = 100;

/** Opens a record at its top, and returns from it to the row that it was opened from. */
export function placeKeeper(context: Context): PlaceKeeper {
  const { results: panel } = context;
  const places = new Map<string, Place>();
  // The reader's time zone may join an address between two visits.
  const shown = (): string => withChanges(context.state.address, { tz: null }, context.config).toString();
  const table = (): HTMLElement | undefined => panel.find('.appsearch-records .appsearch-table')[0];
  const showsRecord = (): boolean => panel.children('.appsearch-record').length > 0;
  let left = { record: false, anchor: '' };

  return {
    remember() {
      const { scrollLeft = 0, scrollTop = 0 } = table() ?? {};
      const link = panel.find('a').index(panel.find('a:focus'));
      places.delete(shown());
      places.set(shown(), { top: window.scrollY, table: { left: scrollLeft, top: scrollTop }, link });
      if (places.size > mostKept) places.delete(places.keys().next().value as string);
      left = { record: showsRecord(), anchor: panel.find('[data-appsearch="back"]').prop('hash') ?? '' };
    },
    restore(revisit) {
      if (!revisit && !left.record && !showsRecord()) return;
      const row = left.anchor ? panel.find(left.anchor)[0] : undefined;
      const place = revisit || row ? places.get(shown()) : undefined;
      if (place) {
        table()?.scrollTo(place.table);
        window.scrollTo({ top: place.top, behavior: 'instant' });
      } else if (!row && (context.form[0]?.getBoundingClientRect().top ?? 0) < 0) context.form[0]?.scrollIntoView();
      (row ?? panel.find('a')[place?.link ?? -1])?.focus({ preventScroll: true });
      // Previous and Next may have led to a row that is out of sight.
      row?.closest('tr')?.scrollIntoView({ block: 'nearest' });
    },
  };
}
