/** One line on standard error, and a failing exit status. */
export function reportFailure(error: unknown): void {
  process.exitCode = 1;
  console.error(process.env.APPSEARCH_DEBUG ? error : `appsearch: ${describeFailure(error)}`);
}

export function describeFailure(error: unknown): string {
  // Node reports a host with several addresses as one error for each, under an empty message.
  if (error instanceof AggregateError && !error.message) return describeFailure(error.errors[0]);
  const message = error instanceof Error ? error.message : String(error);
  return withoutPasswords(message.trim().replace(/\s*\n\s*/g, ' '));
}

export function withoutPasswords(text: string): string {
  return text.replace(/(\w:\/\/[^\s:/]*):\S*@/g, '$1@').replace(/\b(\w*password)=[^\s&]+/gi, '$1=***');
}
