/** One line of the closing table. */
export interface Figure {
  readonly name: string;
  readonly measured: string;
  readonly target?: string;
  readonly met?: boolean;
}

export function progress(text: string): void {
  console.error(`… ${text}`);
}

export function digits(value: number): string {
  return value.toLocaleString('en', { maximumFractionDigits: Math.abs(value) < 100 ? 1 : 0 });
}

/** Prints Markdown, to paste into the docs. */
export function printTable(
  title: string,
  head: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const line = (cells: readonly (string | number)[]): string =>
    `| ${cells.map((cell) => (typeof cell === 'number' ? digits(cell) : cell)).join(' | ')} |`;
  console.log([`\n### ${title}\n`, line(head), line(head.map(() => '---')), ...rows.map(line)].join('\n'));
}

export function printFigures(figures: readonly Figure[]): void {
  const verdict = ({ met }: Figure): string => (met === undefined ? '' : met ? 'yes' : '**no**');
  printTable(
    'Targets',
    ['Figure', 'Measured', 'Target', 'Met'],
    figures.map((figure) => [figure.name, figure.measured, figure.target ?? '', verdict(figure)]),
  );
}
