import fs from 'node:fs';
import path from 'node:path';

const packageUrlModule = `
  import { createRequire } from 'node:module';
  import { pathToFileURL } from 'node:url';
  export default pathToFileURL(createRequire(import.meta.url).resolve('appsearch/package.json'));`;

/**
 * Modules find the views and assets relative to `import.meta.url`. Whichever chunk a module ends up in,
 * this gives it the address that it would have unbundled: `dist/web/page/assets.js` for `src/web/page/assets.ts`.
 */
const keepModuleUrls = {
  name: 'keep-module-urls',
  setup(bundler) {
    bundler.onResolve({ filter: /^package-url$/ }, () => ({ path: 'package-url', namespace: 'build' }));
    bundler.onLoad({ filter: /./, namespace: 'build' }, () => ({ contents: packageUrlModule }));
    bundler.onLoad({ filter: /\.ts$/ }, ({ path: file }) => {
      const source = fs.readFileSync(file, 'utf8');
      if (!source.includes('import.meta.url')) return undefined;
      const unbundled = `dist/${path.relative('src', file).replaceAll(path.sep, '/').replace(/ts$/, 'js')}`;
      const rewritten = source.replaceAll('import.meta.url', `new URL(${JSON.stringify(unbundled)}, packageUrl).href`);
      return { contents: `${rewritten}\nimport packageUrl from 'package-url';`, loader: 'ts' };
    });
  },
};

/** esbuild's options for code that runs on the server. Node takes about a millisecond to import each separate file. */
export const serverOptions = {
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  format: 'esm',
  plugins: [keepModuleUrls],
  logLevel: 'warning',
};
