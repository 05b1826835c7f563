// Lays a chart out in percentages, which the chart template writes as SVG attributes. So it needs no script and no
// inline style, and stretches to any width.

/** One group of a summary, as a chart shows it. */
export interface Point {
  readonly value: number;
  /** The value as the reader writes it. */
  readonly text: string;
  /** The attributes of the link to its records. */
  readonly link?: string;
}

export interface Series {
  /** Empty where there is only one. */
  readonly name: string;
  /** One for each label of the axis. */
  readonly points: readonly (Point | undefined)[];
}

export interface ChartData {
  readonly title: string;
  /** Says what has been left out. */
  readonly note?: string;
  /** Periods in their order, or categories. */
  readonly axis: 'time' | 'categories';
  readonly labels: readonly string[];
  readonly series: readonly Series[];
  /** Writes a number of the scale. */
  write(value: number): string;
}

/** Beyond this many, columns are too thin for their numbers, and lines take their place. */
const mostColumns = 72;
/** Roughly the characters that fit across a chart on a desktop. On a phone it scrolls. */
const charactersAcross = 130;

/** The data of the chart template: bars for categories, and columns or lines for time. */
export function chartOf(data: ChartData): object {
  const { title, note, axis, labels, series } = data;
  const common = { title, note, legend: series.length > 1 ? series.map(({ name }) => name) : [] };
  if (axis === 'categories') return { ...common, kind: 'bars', groups: barsOf(data) };
  if (labels.length * series.length > mostColumns) return { ...common, kind: 'lines', ...linesOf(data) };

  const longestText = Math.max(...pointsOf(data).map(({ text }) => text.length));
  const longestLabel = Math.max(...labels.map(({ length }) => length));
  const isCrowded = labels.length * series.length * (longestText + 1) > charactersAcross;
  return {
    ...common,
    kind: 'columns',
    // Crowded numbers are turned upright, and need room above the columns.
    upright: isCrowded && (longestText > 7 ? 'long' : 'short'),
    // Every so many columns get a label.
    step: Math.ceil((labels.length * (longestLabel + 3)) / charactersAcross),
    groups: barsOf(data),
  };
}

function pointsOf({ series }: ChartData): Point[] {
  return series.flatMap(({ points }) => points.filter((point) => point !== undefined));
}

/** The lowest and the highest value, with zero between them. */
function extentOf(data: ChartData): [low: number, high: number] {
  const values = pointsOf(data).map(({ value }) => value);
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  return [low, high > low ? high : 1];
}

const percent = (share: number): number => Math.round(share * 10_000) / 100;

/** A bar reaches from zero to its value. `start` is where it begins, from the low end of the scale. */
function barsOf(data: ChartData): { label: string; bars: object[] }[] {
  const [low, high] = extentOf(data);
  return data.labels.map((label, index) => ({
    label,
    bars: data.series.map(({ name, points }, series) => {
      const { value = 0, text = '', link } = points[index] ?? {};
      const [start, size] = [Math.min(0, value) - low, Math.abs(value)].map((part) => percent(part / (high - low)));
      return { series, name: name ? `${label}, ${name}` : label, text, link, start, size };
    }),
  }));
}

function linesOf(data: ChartData): object {
  const { labels, series, write } = data;
  const [low, high] = extentOf(data);
  const step = roundStep((high - low) / 4);
  const [bottom, top] = [Math.floor(low / step), Math.ceil(high / step)];
  const x = (index: number): number => percent(index / Math.max(1, labels.length - 1));
  const y = (value: number): number => percent((top - value / step) / (top - bottom));
  return {
    scale: Array.from({ length: top - bottom + 1 }, (_, index) => (top - index) * step).map((value) => ({
      y: y(value),
      text: write(value),
    })),
    ticks: [0, 0.5, 1].map((share) => labels[Math.round(share * (labels.length - 1))]),
    lines: series.map(({ points }) => {
      // A period without a value breaks the line. `h0` makes a dot of a point that stands alone.
      const moves = points.map((point, index) =>
        point ? `${points[index - 1] ? 'L' : 'M'}${x(index)} ${y(point.value)}h0` : '',
      );
      const peak = points.reduce((best, point, index) => {
        return point && point.value > (points[best]?.value ?? Number.NEGATIVE_INFINITY) ? index : best;
      }, 0);
      const { value = 0, text } = points[peak] ?? {};
      return { path: moves.join(''), peak: { x: x(peak), y: y(value), text } };
    }),
  };
}

/** The next of 1, 2, 5, 10, 20… that is at least `rough`. */
function roundStep(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  return ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10) * power;
}
