import fs from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { runCli, serveCli, startCli } from '../support/cli.js';
import { createFolder } from '../support/folders.js';

const rows = Array.from({ length: 30_000 }, (_, index) => `${index},Customer ${index},${'note '.repeat(12)}`);
const cwd = createFolder({ 'large.csv': `n,name,note\n${rows.join('\n')}`, 'broken.csv': 'a,b\n1,"open\n' });
const patience = { timeout: 60_000, interval: 50 };

describe('appsearch serve FILE', () => {
  it('shows the progress of a large file, builds its indexes, and leaves nothing behind even if it is killed', async () => {
    const TMPDIR = createFolder();
    const { child, output } = await serveCli(['serve', 'large.csv'], { cwd, env: { TMPDIR } });
    expect(output.stderr).toMatch(/Finding types: 50%.*Reading: 50%/s);
    await vi.waitFor(() => expect(output.stderr).toMatch(/Building \d+ indexes.*\nThe indexes are ready/), patience);
    child.kill('SIGKILL');
    await vi.waitFor(() => expect(fs.readdirSync(TMPDIR)).toEqual([]), patience);
  });

  it.each(['Finding types', 'Reading'])('leaves nothing behind if it is interrupted at "%s"', async (step) => {
    const TMPDIR = createFolder();
    const { child, output, finished } = startCli(['serve', 'large.csv', '--port', '0'], { cwd, env: { TMPDIR } });
    await vi.waitFor(() => expect(output.stderr).toContain(step), { ...patience, interval: 5 });
    child.kill('SIGINT');
    expect([(await finished).code, fs.readdirSync(TMPDIR)]).toEqual([130, []]);
    expect(output.stderr).not.toContain('appsearch:');
  });

  it('leaves nothing behind if a file is at fault', async () => {
    const TMPDIR = createFolder();
    const { code, stderr } = await runCli(['serve', 'broken.csv'], { cwd, env: { TMPDIR } });
    expect([code, fs.readdirSync(TMPDIR)]).toEqual([1, []]);
    expect(stderr).toContain('broken.csv, row 2: A quote is opened and never closed.');
  });
});
