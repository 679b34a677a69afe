import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium, type Page } from 'playwright-core';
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

/** Opens a file that must draw its plots and formulas without an error, and ask for nothing outside `origin`. */
export async function openOffline(browser: Browser, file: string, origin: string, plots: number) {
  const page = await browser.newPage();
  const problems = await confine(page, origin);
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('requestfailed', (request) => problems.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  await expectPlots(page, plots);
  await page.evaluate('document.fonts.ready');
  assert.deepEqual(problems, []);
  assert.deepEqual(await page.locator('.katex-error, .katex [mathcolor="#cc0000"]').allTextContents(), []);
  return page;
}
