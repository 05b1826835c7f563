import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import type { RequestHandler } from 'express';

const names = ['appsearch.css', 'jquery.appsearch.js', 'icon.svg'] as const;
export type AssetName = (typeof names)[number];

interface Asset {
  readonly plain: Buffer;
  readonly gzipped: Buffer;
  readonly version: string;
}

const loaded = new Map<AssetName, Asset>();

export function assetNamed(name: AssetName): Asset {
  const known = loaded.get(name);
  if (known) return known;
  const plain = fs.readFileSync(new URL(`../../../public/${name}`, import.meta.url));
  const version = createHash('sha256').update(plain).digest('hex').slice(0, 10);
  const asset = { plain, gzipped: gzipSync(plain), version };
  loaded.set(name, asset);
  return asset;
}

/** The page asks for a file by its version, which a browser may therefore keep for good. */
export const serveAsset: RequestHandler<{ name: string }> = (request, response, next) => {
  const name = names.find((known) => known === request.params.name);
  if (!name) return next();
  const { plain, gzipped, version } = assetNamed(name);
  const current = request.url.includes(`v=${version}`);
  response.type(name).vary('Accept-Encoding');
  response.set('Cache-Control', current ? 'public, max-age=31536000, immutable' : 'no-cache');
  if (request.acceptsEncodings('gzip')) response.set('Content-Encoding', 'gzip').send(gzipped);
  else response.send(plain);
};
