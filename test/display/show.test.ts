import assert from 'node:assert/strict';
import { test } from 'node:test';
import { plotLines, progress, show } from '../../lib/display';

/** Stands in for the kernel at the one point where tslab hands out its display channel. */
function outputs(t) {
  const sent = [];
  const path = require.resolve('tslab/dist/jupyter');
  require.cache[path] = { exports: { lastWriteDisplayData: (message, update) => sent.push({ ...message, update }) } };
  t.after(() => delete require.cache[path]);
  return sent;
}

test('outside a kernel the text form is printed and no heavy package loads', (t) => {
  const log = t.mock.method(console, 'log', () => {});
  show(plotLines([{ name: 'a', x: [1], y: [1] }], { title: 'Error', xLabel: 't<sub>s</sub>', yLabel: 'RMSE' }));
  show({
    columns: ['name', 'value'],
    values: [
      ['pi', Math.PI],
      ['tiny', 1.23456e-7],
      ['count', 123456],
    ],
  });
  assert.deepEqual(
    log.mock.calls.map((call) => call.arguments[0]),
    ['Figure: Error; RMSE against t_s; a', 'name     value\npi       3.142\ntiny   1.23e-7\ncount   123456'],
  );
  assert.deepEqual(
    Object.keys(require.cache).filter((path) => /node_modules.(tslab|jsdom|@resvg|plotly)/.test(path)),
    [],
  );
});

test('each item is one bundle, sent before show returns', (t) => {
  const sent = outputs(t);
  show('$x^2$');
  show({ data: [{ x: Float64Array.of(1, 2), y: [3, 4] }] });
  show({ columns: ['a'], values: [[1]] });
  assert.deepEqual(
    sent.map(({ data }) => Object.keys(data)),
    [
      ['text/markdown', 'text/plain'],
      ['application/vnd.plotly.v1+json', 'image/png', 'text/plain'],
      ['text/html', 'text/plain'],
    ],
  );
  assert.deepEqual(sent[1].data['application/vnd.plotly.v1+json'].data[0].x, [1, 2]);
});

test('text in tables and progress labels stays text', (t) => {
  const sent = outputs(t);
  show({ columns: ['<script>'], values: [['<script>']], index: ['<script>'] });
  progress('<script>', 1);
  assert.deepEqual(
    sent.map(({ data }) => data['text/html'].match(/&lt;script&gt;/g).length),
    [3, 1],
  );
});

test('a long table says that it is cut', (t) => {
  const sent = outputs(t);
  show({ columns: ['i'], values: Array.from({ length: 100 }, (_, i) => [i]) });
  assert.match(sent[0].data['text/plain'], /59\nFirst 60 of 100 rows\.$/);
});

test('a progress bar updates one output a bounded number of times and ends full', (t) => {
  t.mock.timers.enable({ apis: ['Date'] });
  const sent = outputs(t);
  const bar = progress('runs', 5000);
  for (let i = 0; i < 5010; i++) {
    t.mock.timers.tick(1000);
    bar.tick();
  }
  assert.deepEqual(
    sent.map(({ update }) => update),
    [false, ...Array(50).fill(true)],
  );
  assert.equal(new Set(sent.map(({ transient }) => transient.display_id)).size, 1);
  assert.equal(sent.at(-1).data['text/plain'], 'runs: 5000/5000');
});

test('bad input is refused', () => {
  for (const item of [undefined, 3, {}, { columns: ['a'], values: [[1, 2]] }]) {
    assert.throws(() => show(item), { name: 'InputError' });
  }
  assert.throws(() => progress('runs', NaN), { name: 'InputError' });
});
