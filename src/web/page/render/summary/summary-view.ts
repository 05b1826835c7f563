import ejs from 'ejs';
import { exportFormats } from '../../../../export/formats.js';
import { fill } from '../../../../i18n/translate.js';
import { recordsOf } from '../../../../query/search.js';
import { summaryOf as sentenceFor } from '../../../../query/summary.js';
import { printCondition } from '../../../../query/syntax/print.js';
import type { Field } from '../../../../registry/field.js';
import { isNumeric } from '../../../../schema/column-type.js';
import type { Condition } from '../../../../schema/condition.js';
import { allNamed } from '../../request/parameters.js';
import type { PageRun } from '../../run.js';
import { type CheckedSummary, mostGroups, type ShownSummary } from '../../summary.js';
import { own, writerOver, zoneOf } from '../cells.js';
import { type DisplayContext, displayContextFor, warningsOf } from '../display.js';
import { keyLabel } from '../likely-fields.js';
import { linksFrom } from '../links.js';
import { missing } from '../table.js';
import { chartOf } from './chart.js';
import { chartsFor, type ShownGroup } from './series.js';
import { setupOf } from './setup.js';

const escaped = ejs.escapeXML;
const leavingSummary = { group: null, measure: null, having: null, sort: null, limit: null };

/** "Total of total by billing country". */
export function summaryTitle({ mount }: PageRun, { search: { grouping, view } }: CheckedSummary): string {
  const keys = grouping.keys.map((key) => ({ ...key, label: keyLabel(view, key) }));
  return sentenceFor({ keywords: [], grouping: { ...grouping, keys, having: undefined } }, mount.messages);
}

/** The data of the summary template. */
export function summaryOf(pageRun: PageRun, summary: ShownSummary): object {
  const { mount, ctx, parameters } = pageRun;
  const { search, groups, estimated } = summary;
  const { keys, measures } = search.grouping;
  const display = displayContextFor(pageRun, search.timeZone);
  const link = linksFrom(pageRun);
  const linkToRecords = (condition: Condition): string => {
    const where = [
      ...allNamed(parameters, 'where').filter(Boolean),
      printCondition(mount.ids.hideCondition(condition)),
    ];
    return link({ ...leavingSummary, where });
  };

  const writers = [...keys, ...measures].map((field) => [field.key, textWriter(field, summary, display)] as const);
  const textsOf = (values: ShownGroup['values'], labels?: Readonly<Record<string, string>>) =>
    new Map(writers.map(([key, write]) => [key, write(own(values, key), own(labels, key))]));
  const shown = groups.rows.map(({ values, labels, condition }) => ({
    values,
    texts: textsOf(values, labels),
    link: condition && keys.length > 0 ? linkToRecords(condition) : undefined,
  }));
  const totals = textsOf(groups.totals);
  const limit = Math.min(mostGroups, ctx.service.settings.limits.pageSize);
  const all = groups.count ?? shown.length;
  const [length, count] = [shown.length, all].map((figure) => display.formats.number(figure));
  return {
    title: summaryTitle(pageRun, summary),
    summary: sentenceFor(recordsOf(search), mount.messages),
    warnings: warningsOf(pageRun, groups),
    toolbar: {
      exports: exportFormats.map((format) => ({ format, link: link({ format, names: '1' }) })),
      records: link(leavingSummary),
    },
    setup: setupOf(pageRun, summary),
    figures: keys.length === 0 && measures.map(({ key, label }) => ({ label, text: totals.get(key) || '–' })),
    charts: chartsFor(summary, shown, display).map(chartOf),
    table: keys.length > 0 && shown.length > 0 && tableOf(pageRun, summary, shown, totals),
    count: fill(mount.messages[shown.length < all ? 'summarize.some' : 'summarize.groups'], {
      shown: length ?? '',
      count: count ?? '',
    }),
    late: estimated && link({ count: 'exact' }),
    more: shown.length < Math.min(all, limit) && link({ limit: String(limit) }),
  };
}

/** Writes a column's values as plain text. `label` is the name of a foreign key's record. */
function textWriter(
  field: Field,
  { search, groups, estimated }: ShownSummary,
  display: DisplayContext,
): (value: unknown, label?: string) => string {
  const isKey = search.grouping.keys.includes(field);
  const values = [...groups.rows.map(({ values }) => values), groups.totals].map((row) => own(row, field.key) ?? null);
  const write = writerOver(field, values, display);
  const isNamed = !field.type.period && field.type.kind !== 'boolean';
  return (value, label) => {
    if (value === null || value === undefined) return isKey ? display.messages['facets.empty'] : '';
    if (estimated && !isKey) return fill(display.messages['estimate.figure'], { value: write(value) });
    return (isNamed && label) || write(value).slice(0, 200) || display.messages['term.empty'];
  };
}

function tableOf(
  pageRun: PageRun,
  { query, search }: ShownSummary,
  shown: readonly ShownGroup[],
  totals: ShownGroup['texts'],
): object {
  const { keys, measures, sort } = search.grouping;
  const display = displayContextFor(pageRun, search.timeZone);
  const link = linksFrom(pageRun);
  // As the address spells them.
  const spellings = [...query.groupBy, ...query.measures];
  const columns = [...keys, ...measures].map((field, index) => {
    const isKey = index < keys.length;
    const sorted = sort[0]?.field.key === field.key ? (sort[0].descending ? 'descending' : 'ascending') : undefined;
    // The first click on a measure asks for the largest.
    const descends = sorted ? sorted === 'ascending' : !isKey;
    return {
      label: isKey ? keyLabel(search.view, field) : field.label,
      kind: isKey ? 'key' : isNumeric(field.type) ? 'number' : 'text',
      sorted,
      zone: zoneOf(field, display),
      link: link({ sort: `${descends ? '-' : ''}${spellings[index]}` }),
      cells: shown.map(({ texts, link: opens }) => {
        const html = escaped(texts.get(field.key)) || missing;
        return index === 0 && opens ? `<a ${opens}>${html}</a>` : html;
      }),
      total: index === 0 ? escaped(display.messages['summarize.total']) : isKey ? '' : escaped(totals.get(field.key)),
    };
  });
  return { label: summaryTitle(pageRun, { query, search }), columns, hasTotals: true };
}
