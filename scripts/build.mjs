// Builds all but the type declarations, which `tsc` adds.
import fs from 'node:fs';
import { build } from 'esbuild';
import { serverOptions } from './bundle.mjs';

const demoModules = fs
  .readdirSync('src/demo')
  .map((folder) => `src/demo/${folder}/search.ts`)
  .filter(fs.existsSync);

fs.rmSync('dist', { recursive: true, force: true });

await Promise.all([
  // The library, the command and the demo's search modules share their chunks, and so one registry.
  build({
    ...serverOptions,
    entryPoints: ['src/index.ts', 'src/cli/main.ts', ...demoModules],
    splitting: true,
    outbase: 'src',
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
  }),
  // For loaders that cannot require an ES module, such as Jest. Node itself takes the ES modules also for `require`.
  build({
    ...serverOptions,
    entryPoints: ['src/index.ts'],
    outfile: 'dist/index.cjs',
    format: 'cjs',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': '__filename' },
  }),
  build({
    entryPoints: { 'jquery.appsearch': 'src/browser/index.ts', appsearch: 'src/browser/styles/index.css' },
    outdir: 'public',
    bundle: true,
    minify: true,
    target: ['es2022', 'chrome123', 'firefox121', 'safari17.5'],
    logLevel: 'warning',
  }),
]);

fs.writeFileSync(
  'dist/index.d.cts',
  `// @ts-ignore: under "module": "node16" this is an error, though the types resolve.\nexport * from './index.js';\n`,
);
