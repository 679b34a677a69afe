import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { joined, PLOTLY, readNotebook } from '../../lib/notebook/ipynb';
import { listNotebooks } from '../../lib/notebook/select';
import { root } from '../notebook/fixtures';

export const notebooks = listNotebooks(join(root, 'notebooks'));

export function run(cwd: string, command: string, args: string[], env = process.env) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: 'utf8', timeout: 400_000 });
  assert.equal(status, 0, `${command} ${args.join(' ')}\n${error ?? ''}\n${stdout}\n${stderr}`);
  return stdout;
}

/** The MIME bundles of an executed notebook's figures. */
export function figuresOf(file: string) {
  const outputs = readNotebook(file).cells.flatMap((cell) => cell.outputs ?? []);
  return outputs.flatMap((output) => ('data' in output && PLOTLY in output.data ? [output.data] : []));
}

export function proseOf(file: string) {
  const cells = readNotebook(file).cells.filter((cell) => cell.cell_type === 'markdown');
  return cells.map((cell) => joined(cell.source)).join('\n');
}

export function openBrowser() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert.ok(executablePath, 'Install chromium, or name a browser in CHROMIUM.');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

/** Stops and lists each request outside `origin`. */
export async function confine(page: Page, origin: string) {
  const outside: string[] = [];
  await page.route(
    (url) => !url.href.startsWith(origin),
    (route) => {
      outside.push(route.request().url());
      return route.abort();
    },
  );
  return outside;
}

/** Waits until `count` plots have drawn at least one trace. */
export async function expectPlots(page: Page, count: number) {
  const drawn = page.locator('.js-plotly-plot:has(.trace, .hm image, .contour, canvas)');
  if (count > 0) await drawn.nth(count - 1).waitFor({ timeout: 60_000 });
  assert.equal(await drawn.count(), count);
}
