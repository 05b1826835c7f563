/** Matches a text that is, as a whole, any of the patterns. */
export function wholly(...patterns: readonly string[]): RegExp {
  return new RegExp(`^(${patterns.join('|')})$`);
}

/** Matches a text that has any of the patterns as whole words, where single spaces separate its words. */
export function asWords(...patterns: readonly string[]): RegExp {
  return new RegExp(`(^| )(${patterns.join('|')})( |$)`);
}
