// Loaded into a server that runs with --expose-gc. On SIGUSR2 it writes down the bytes that survive a collection.
import fs from 'node:fs';

process.on('SIGUSR2', () => {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  fs.appendFileSync(process.env.HEAP_PROBE_FILE, `${heapUsed + external}\n`);
});
