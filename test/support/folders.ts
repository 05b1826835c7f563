import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { atEndOfFile } from './cleanup.js';

/** A temporary folder holding `files` (relative path to content), removed when the test file ends. */
export function createFolder(files: Record<string, string | Uint8Array> = {}): string {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'appsearch-test-')));
  atEndOfFile(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  return folder;
}
