export interface Link {
  readonly text: string;
  readonly url: string;
  readonly note?: string;
}

/** What a record's page shows. Facts without a value and empty lists are left out. */
export interface Detail {
  readonly title: string;
  readonly subtitle: string;
  readonly text?: string | null;
  readonly facts: Readonly<Record<string, string | number | null | undefined>>;
  readonly lists: Readonly<Record<string, readonly Link[]>>;
}

export function formatDay(day: Date | string | null): string | null {
  return day === null ? null : new Date(day).toLocaleDateString('en-GB', { dateStyle: 'long' });
}
