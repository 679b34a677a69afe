import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { launch, projectOf } from './fixtures';

test('refresh gives the same bytes each time, and leaves alone a notebook that fails or outgrows 1 MB', async () => {
  const cells = [`import { progress } from 'koopman-fields/display'; const bar = progress('runs', 3);`, 'bar.tick(3);'];
  const folder = projectOf({ a: cells, b: cells, huge: ['console.log("x".repeat(1e6))'], wrong: ['missing()'] });
  const read = (name: string) => readFileSync(join(folder, 'notebooks', `${name}.ipynb`), 'utf8');
  const before = [read('huge'), read('wrong')];
  const { code, stderr } = await launch(folder, ['refresh']).done;

  assert.equal(code, 1);
  assert.match(stderr, /huge\.ipynb would take 1\.00 MB/);
  assert.deepEqual([read('huge'), read('wrong')], before);
  assert.equal(read('a'), read('b'));
  const { outputs } = JSON.parse(read('a')).cells[0];
  assert.equal(outputs.length, 1);
  assert.equal(outputs[0].data['text/plain'], 'runs: 3/3');
});
