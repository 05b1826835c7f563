// Turns the rows of a summary into the series of its charts.

import { fill } from '../../../../i18n/translate.js';
import { formulaOf } from '../../../../query/search.js';
import type { Field } from '../../../../registry/field.js';
import { isNumeric } from '../../../../schema/column-type.js';
import type { ShownSummary } from '../../summary.js';
import { writerFor } from '../cells.js';
import type { DisplayContext } from '../display.js';
import type { ChartData, Point, Series } from './chart.js';
import { periodsSpanning } from './periods.js';

/** One group of a summary. */
export interface ShownGroup {
  readonly values: Readonly<Record<string, unknown>>;
  /** By column key, the value as the reader sees it. */
  readonly texts: ReadonlyMap<string, string>;
  /** The attributes of the link to its records. */
  readonly link?: string;
}

const most = { periods: 2000, bars: 24, series: 6, charts: 3 };

/** Over time each of the first measures gets a chart. For categories it is the measure that they are sorted by. */
export function chartsFor(
  { query, search: { grouping }, groups: { count }, estimated }: ShownSummary,
  groups: readonly ShownGroup[],
  display: DisplayContext,
): ChartData[] {
  const { keys, sort } = grouping;
  const numbers = grouping.measures.filter(({ type }) => isNumeric(type));
  const [sorted = numbers[0]] = numbers.filter(({ key }) => key === sort[0]?.field.key);
  if (!sorted || keys.length > 2 || groups.length < 2) return [];

  // Only where every group is at hand does a missing period mean that it has no records.
  const time =
    (estimated || count === groups.length) && !query.having ? keys.findLast(({ type }) => type.period) : undefined;
  const other = keys.find((key) => key !== time);
  const charts = (other ? [sorted] : numbers.slice(0, most.charts)).flatMap(
    (measure) => (time && overTime(groups, { time, split: other, measure, estimated }, display)) ?? [],
  );
  return charts.length > 0 ? charts : [byCategory(groups, keys, sorted, display)];
}

function overTime(
  groups: readonly ShownGroup[],
  { time, split, measure, estimated }: { time: Field; split?: Field; measure: Field; estimated: boolean },
  display: DisplayContext,
): ChartData | undefined {
  const dated = groups.filter(({ values }) => values[time.key] !== null);
  const values = dated.map((group) => String(group.values[time.key]));
  const periods = time.type.period && periodsSpanning(values, time.type.period, most.periods);
  if (!periods) return undefined;
  const formula = formulaOf(measure);
  const isZeroOverNothing = formula?.kind === 'aggregate' && /^(count|sum)/.test(formula.function);
  // A period that a sample has missed may well have records.
  const gap = isZeroOverNothing && !estimated ? { value: 0, text: '0' } : undefined;
  const places = periods.map((period) => JSON.stringify(period));
  const { series, note } = seriesOf(dated, { axis: time, places, split, measure }, display);
  return {
    ...headOf(measure, display),
    note,
    axis: 'time',
    labels: periods.map(writerFor(time, display)),
    series: series.map(({ name, points }) => ({ name, points: points.map((point) => point ?? gap) })),
  };
}

function byCategory(
  groups: readonly ShownGroup[],
  [axis, split]: readonly Field[],
  measure: Field,
  display: DisplayContext,
): ChartData {
  const all = distinct(groups, axis);
  const shown = [...all].slice(0, split ? most.bars / 3 : most.bars);
  const places = shown.map(([place]) => place);
  const among = groups.filter((group) => places.includes(placeOf(group, axis)));
  const { series, note } = seriesOf(among, { axis, places, split, measure }, display);
  const first = all.size > shown.length && fill(display.messages['chart.first'], { count: shown.length });
  return {
    ...headOf(measure, display),
    note: [first, note].filter(Boolean).join(', '),
    axis: 'categories',
    labels: shown.map(([, label]) => label),
    series,
  };
}

function headOf({ label }: Field, { formats }: DisplayContext): Pick<ChartData, 'title' | 'write'> {
  return { title: label, write: (value) => formats.number(Number(value.toPrecision(12))) };
}

interface Layout {
  readonly axis?: Field;
  readonly places: readonly string[];
  /** The key whose values each get a series. */
  readonly split?: Field;
  readonly measure: Field;
}

/** The largest few series, each with a point for every place on the axis. */
function seriesOf(
  groups: readonly ShownGroup[],
  { axis, places, split, measure }: Layout,
  { messages }: DisplayContext,
): { series: Series[]; note?: string } {
  const all = new Map(
    [...distinct(groups, split)].map(([id, name]) => [id, { name, size: 0, points: new Map<string, Point>() }]),
  );
  for (const group of groups) {
    const series = all.get(placeOf(group, split));
    const value = Number(group.values[measure.key] ?? Number.NaN);
    if (!series || !Number.isFinite(value)) continue;
    series.size += Math.abs(value);
    series.points.set(placeOf(group, axis), { value, text: group.texts.get(measure.key) ?? '', link: group.link });
  }
  const largest = [...all.values()].sort((a, b) => b.size - a.size).slice(0, most.series);
  return {
    series: largest.map(({ name, points }) => ({ name, points: places.map((place) => points.get(place)) })),
    note: all.size > most.series ? fill(messages['chart.largest'], { count: most.series, all: all.size }) : undefined,
  };
}

/** Two customers may have one name, so groups are told apart by their values. */
function placeOf({ values }: ShownGroup, key: Field | undefined): string {
  return key ? JSON.stringify(values[key.key]) : '';
}

/** The labels of a key's values by their places, in the order of the rows. */
function distinct(groups: readonly ShownGroup[], key: Field | undefined): Map<string, string> {
  return new Map(groups.map((group) => [placeOf(group, key), (key && group.texts.get(key.key)) ?? '']));
}
