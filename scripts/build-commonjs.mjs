// Builds the library as one CommonJS file, for loaders that cannot require an ES module, such as Jest.
// Node itself takes the ES modules also for `require`, so an application has one registry either way.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

/** Modules find the views and assets by their own address, so each keeps the one that it has in `dist`. */
const keepModuleUrls = {
  name: 'keep-module-urls',
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, ({ path: file }) => {
      const name = JSON.stringify(path.relative('dist', file).replaceAll(path.sep, '/'));
      const url = `new URL(${name}, require('node:url').pathToFileURL(__filename)).href`;
      return { contents: fs.readFileSync(file, 'utf8').replaceAll('import.meta.url', url) };
    });
  },
};

await build({
  entryPoints: ['dist/index.js'],
  outfile: 'dist/index.cjs',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'cjs',
  supported: { 'dynamic-import': false },
  plugins: [keepModuleUrls],
  logLevel: 'warning',
});

fs.writeFileSync(
  'dist/index.d.cts',
  `// @ts-ignore: under "module": "node16" this is an error, though the types resolve.\nexport * from './index.js';\n`,
);
