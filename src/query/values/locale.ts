/** Whether this is a language tag that the runtime knows, such as `en-GB`. */
export function isLocale(tag: string): boolean {
  try {
    return Intl.NumberFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

/** Readers choose their locale, so only so many are kept. */
const mostLocales = 100;

/** Keeps what `compute` gives for each locale, since making an `Intl` formatter is slow. */
export function perLocale<T, Locale extends string | undefined = string>(
  compute: (locale: Locale) => T,
): (locale: Locale) => T {
  const known = new Map<Locale, T>();
  return (locale) => {
    if (known.size >= mostLocales) known.clear();
    if (!known.has(locale)) known.set(locale, compute(locale));
    return known.get(locale) as T;
  };
}
