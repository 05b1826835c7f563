import ejs from 'ejs';
import { jsonText } from '../../../export/json-text.js';
import { fill } from '../../../i18n/translate.js';
import { printCondition } from '../../../query/syntax/print.js';
import type { Field, Method } from '../../../registry/field.js';
import { withoutId } from '../../../results/names/term-names.js';
import type { SearchedList, SearchedRecord } from '../../../results/record/record.js';
import { capitalized } from '../../../schema/labels.js';
import type { Neighbour, ShownRecord } from '../record.js';
import { oneNamed } from '../request/parameters.js';
import type { PageRun } from '../run.js';
import { note, own, writerOver, zoneOf } from './cells.js';
import { counted, type DisplayContext, displayContextFor } from './display.js';
import { linksFrom, linkToNew, linkToRecord, rowAnchor } from './links.js';
import { columnsOf, missing } from './table.js';

/** One entry in the list of a record's fields. */
interface Fact {
  readonly label: string;
  readonly html: string;
  /** Whether it needs the whole width. */
  readonly long?: boolean;
}

const escaped = ejs.escapeXML;
/** In characters. */
const longestInline = 90;

/** The data of the record template. */
export function recordOf(pageRun: PageRun, shown: ShownRecord): object {
  const { record } = shown;
  const { view, columns, timeZone } = record.search;
  const display = displayContextFor(pageRun, timeZone);
  const facts = [...columns.map((column) => factOf(pageRun, record, column, display)), ...parentsOf(pageRun, record)];
  return {
    kind: capitalized(view.model.singular),
    name: record.name,
    url: record.url,
    ...navigationOf(pageRun, record, display),
    facts: facts.toSorted((a, b) => Number(a.long ?? false) - Number(b.long ?? false)),
    related: relatedOf(pageRun, shown),
  };
}

function navigationOf(pageRun: PageRun, { search }: SearchedRecord, { formats, messages }: DisplayContext): object {
  const { mount, parameters, place } = pageRun;
  const { key, plural } = search.view.model;
  const link = linksFrom(pageRun);
  const cursor = oneNamed(parameters, 'cursor') || null;
  const hasSearch = parameters.own.some(([name]) => !['model', 'record', 'tz', 'count'].includes(name));
  const to = (neighbour?: Neighbour) => neighbour && link({ record: neighbour.id, cursor: neighbour.cursor });
  const [number, count] = [place?.number, place?.count].map((figure) => figure && formats.number(figure));
  return {
    back: {
      text: hasSearch ? messages['record.back'] : fill(messages['record.all'], { rows: plural }),
      link: link({ model: mount.ids.hide(key), cursor }, place && rowAnchor(pageRun, place.row)),
    },
    position: number && count ? fill(messages['record.position'], { number, count }) : '',
    previous: to(place?.previous),
    next: to(place?.next),
  };
}

function factOf(pageRun: PageRun, record: SearchedRecord, column: Field | Method, display: DisplayContext): Fact {
  const { key, label } = column;
  const [value, name, parent, cut] = [
    record.values[key],
    own(record.names, key),
    own(record.links, key),
    own(record.cut, key),
  ];
  if (value === null || value === undefined || value === '') return { label, html: missing };

  if (column.kind === 'field' && column.type.kind === 'json' && !column.many && typeof value === 'object') {
    return { label, html: `<pre>${escaped(JSON.stringify(JSON.parse(jsonText(value)), null, 2))}</pre>`, long: true };
  }
  const items = [value].flat();
  const write = writerOver(column, items, display);
  const text = name || items.map((item) => (item === null ? '' : write(item))).join(', ');
  const zone = zoneOf(column, display);
  const html = parent ? `<a ${linkToRecord(pageRun, parent)}>${escaped(text)}</a>` : escaped(text) || missing;
  return {
    label: name ? withoutId(label) : label,
    html:
      html +
      (cut ? note(display.messages['record.cut']) : '') +
      (zone ? ` <small data-zone>${escaped(zone)}</small>` : ''),
    long: text.length > longestInline || text.includes('\n'),
  };
}

/** The parents that no field names or leads to already, as behind a generic relation. */
function parentsOf(pageRun: PageRun, { parents, values, links = {}, names = {} }: SearchedRecord): Fact[] {
  const linked = new Set(Object.values(links).map(({ model, id }) => JSON.stringify([model, id])));
  const shown = [...Object.values(names), ...Object.values(values)];
  return parents.flatMap(({ label, model, id, name }) => {
    if (!name) return [];
    if (model === null || id === null) return shown.includes(name) ? [] : { label, html: escaped(name) };
    const key = [id].flat();
    if (linked.has(JSON.stringify([model, key]))) return [];
    return { label, html: `<a ${linkToRecord(pageRun, { model, id: key })}>${escaped(name)}</a>` };
  });
}

/** The data of the related template: each list that has rows, and the names of those that have none. */
export function relatedOf(pageRun: PageRun, { record, related }: ShownRecord): object {
  const { parameters } = pageRun;
  const isEmpty = ({ rows, unfinished }: SearchedList): boolean => rows.length === 0 && !unfinished;
  const waits = oneNamed(parameters, 'count') !== 'exact' && related.some(({ count }) => count === null);
  const cursor = oneNamed(parameters, 'cursor') || null;
  return {
    lists: related.filter((list) => !isEmpty(list)).map((list) => listOf(pageRun, list)),
    empty: related.filter(isEmpty).map(({ label }) => label),
    late: waits && linksFrom(pageRun)({ record: [record.id ?? []].flat(), cursor, count: 'exact' }),
  };
}

function listOf(pageRun: PageRun, list: SearchedList): object {
  const { label, count, rows, search, unfinished } = list;
  const display = displayContextFor(pageRun, search.timeZone);
  const query = pageRun.mount.ids.hideQuery(list.query);
  return {
    label,
    count:
      count === null
        ? !unfinished && counted(display, search.view.model, rows.length, 'results.uncounted')
        : display.formats.number(count),
    link: linkToNew(pageRun, { model: query.model, where: query.where ? printCondition(query.where) : null }),
    more: list.more || unfinished,
    table: !unfinished && { label, columns: columnsOf(pageRun, { ...search, sort: [] }, rows) },
  };
}
