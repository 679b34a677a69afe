import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dataset, interval, mask, model, network, range, rectangle } from '../../lib';
import { plotCoefficients, plotForecast, plotHeatmaps, plotRun, plotStates } from '../../lib/display';

const side = (points) => interval(0, points - 1, { points });
const code = (x, y, t) => 1000 * y + x + t / 10;
/** Each value tells where and when it belongs, and v is -u. */
function coded(domain, count = 10) {
  const times = range(0, count);
  const states = times.map((t) => [1, -1].flatMap((sign) => [...domain.sample((x, y) => sign * code(x, y, t))]));
  return dataset(domain, [{ times, states }], { fields: 2 });
}

test('a rectangle is drawn as snapshots, thinned, with each value on its coordinates', () => {
  const data = coded(rectangle(side(100), side(80)));
  const figure = plotRun(data, { field: 'v' });
  assert.deepEqual(
    figure.data.map(({ name }) => name),
    ['t = 0', 't = 3', 't = 6', 't = 9'],
  );
  const { x, y, z } = figure.data[3];
  assert.ok(x.length <= 65 && y.length <= 65);
  assert.deepEqual(
    z,
    y.map((b) => x.map((a) => -code(a, b, 9))),
  );
  assert.equal(figure.layout.yaxis4.scaleanchor, 'x4');
  assert.deepEqual(plotStates(data, { field: 'v' }), figure);
  assert.equal(plotRun(coded(rectangle(side(20), side(5)))).data.length, 2);
  assert.throws(() => plotRun(data, { field: 'w' }), /choose among u, v/);
});

test('masked points are blank, set no colour, and are not reported as lost', () => {
  const plane = plotRun(
    coded(
      mask(rectangle(side(3), side(3)), (x, y) => x + y === 0),
      2,
    ),
  );
  assert.deepEqual(plane.data[0].z[0], [null, 1, 2]);
  assert.deepEqual([plane.layout.coloraxis.cmin, plane.layout.title], [1, undefined]);
  const line = coded(mask(side(3), [0, 1, 0]));
  assert.deepEqual(plotRun(line).data[0].z[0], [0, null, 2]);
  assert.deepEqual(plotStates(line).data[0].y, [0, null, 2]);
  assert.match(plotHeatmaps({ x: [0, 1], y: [0], z: [[null, NaN]] }).layout.title.subtitle.text, /^1 value not drawn/);
});

test('a forecast on a rectangle stands beside the data at the last time', () => {
  const data = coded(rectangle(side(3), side(2)));
  const runs = data.runs.map(({ times, states }) => ({
    times,
    states: states.map((u) => u.map((value) => 2 * value)),
  }));
  const figure = plotForecast(data, { predicted: { ...data, runs }, errors: [], error: 0, noise: 0, warnings: [] });
  assert.deepEqual(
    figure.data.map(({ name, z }) => [name, z[1][2]]),
    [
      ['data, t = 9', 1002.9],
      ['forecast, t = 9', 2005.8],
    ],
  );
});

test('nodes are sorted by position, and those that share one keep a column each', () => {
  const states = [
    [1, 2, 3, 4],
    [5, 6, 7, 8],
  ];
  const data = dataset(network([0.9, 0.2, 0.5, 0.2]), [{ times: [0, 1], states }]);
  const [{ x, z }] = plotRun(data).data;
  assert.deepEqual(
    [x, z[1]],
    [
      [0, 1, 2, 3],
      [6, 8, 7, 5],
    ],
  );
  const [first] = plotStates(data).data;
  assert.deepEqual([first.mode, first.x, first.y], ['markers', [0.9, 0.2, 0.5, 0.2], states[0]]);
});

test('a term in two equations gets a bar in each', () => {
  const [fit, exact] = [model({ u: { u: 1 }, v: { u: 2, v: 3 } }), model({ u: { v: 4 }, v: { u: 5 } })];
  const { data, layout } = plotCoefficients({ fit }, { exact });
  assert.deepEqual(layout.xaxis.ticktext, ['u', 'v', 'u', 'v']);
  assert.deepEqual(
    data.map(({ y }) => y),
    [
      [1, 0, 2, 3],
      [0, 4, 5, 0],
    ],
  );
  assert.deepEqual(
    layout.annotations.map(({ text, x }) => [text, x]),
    [
      ['equation for u<sub>t</sub>', 0.5],
      ['equation for v<sub>t</sub>', 2.5],
    ],
  );
});
