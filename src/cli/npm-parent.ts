/**
 * `npm start` and `npx` pass SIGTERM to the shell that they start, and dash dies of it without passing it on.
 * The command would be left running, with its port and its database.
 */
export function stopWithNpm(): void {
  const { npm_lifecycle_event: event = '', npm_lifecycle_script: script = '' } = process.env;
  const isOurs = /^(['"]?appsearch\b|node dist\/cli\/main\.js )[^&]*$/.test(script);
  if (!isOurs || !['start', 'npx'].includes(event)) return;
  const parent = process.ppid;
  setInterval(() => process.ppid !== parent && process.kill(process.pid, 'SIGTERM'), 500).unref();
}
