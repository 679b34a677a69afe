import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { registerKernel } from '../../lib/notebook/lab';
import { eventually, launch, projectOf, root, temporaryFolder } from '../notebook/fixtures';
import { confine, expectPlots, figuresOf, notebooks, openBrowser, run } from './support';

const [first] = notebooks;

test('Jupyter executes a notebook on the registered kernel', () => {
  const out = temporaryFolder();
  run(root, 'jupyter', ['nbconvert', '--to=notebook', '--execute', `--output-dir=${out}`, first], registerKernel());
  const figures = figuresOf(join(out, basename(first)));
  assert.ok(figures.length > 0);
  assert.equal(figures.length, figuresOf(first).length);
});

test('npm run lab draws interactive plots offline, both saved and new', async (t) => {
  const folder = projectOf({});
  copyFileSync(first, join(folder, 'notebooks', 'first.ipynb'));
  const home = { JUPYTER_CONFIG_DIR: temporaryFolder(), JUPYTER_DATA_DIR: temporaryFolder() };
  const options = ['--no-browser', '--allow-root', '--ip=127.0.0.1'];
  const { child, printed, done } = launch(folder, ['lab', ...options], { ...process.env, ...home });
  t.after(() => (child.kill(), done));
  const address = () => /(http:\/\/127\.0\.0\.1:\d+\/)\S*(\?token=\w+)/.exec(printed.stderr);
  await eventually('Jupyter serves', () => address() || child.exitCode !== null);
  assert.ok(address(), printed.stderr);
  const [, origin, token] = address();

  const browser = await openBrowser();
  t.after(() => browser.close());
  const page = await browser.newPage();
  const outside = await confine(page, origin);
  await page.goto(`${origin}notebooks/notebooks/first.ipynb${token}`);
  const saved = figuresOf(first).length;
  await expectPlots(page, saved);

  await page.locator('#kernel_indicator_icon.kernel_idle_icon').waitFor({ timeout: 60_000 });
  const code = `import { show } from 'koopman-fields/display'; show({ data: [{ y: [1, 4, 9] }] });`;
  await page.evaluate(`{
    const cell = Jupyter.notebook.insert_cell_at_bottom('code');
    cell.set_text(${JSON.stringify(code)});
    cell.execute();
  }`);
  await expectPlots(page, saved + 1);
  assert.deepEqual(outside, []);
});
