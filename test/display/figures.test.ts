import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import {
  plotCoefficients,
  plotHeatmaps,
  plotLines,
  plotRun,
  plotSpectrum,
  plotSpread,
  plotStates,
} from '../../lib/display';

const grid = (length) => Float64Array.from({ length }, (_, i) => i);
const dataset = (times, points) => ({
  domain: { x: grid(points) },
  runs: [{ times: [...grid(times)], states: [...grid(times)].map((t) => grid(points).map((x) => 1000 * t + x)) }],
});

test('data keep six digits and survive JSON', () => {
  const { data } = plotLines([{ name: 'a', x: grid(3), y: [Math.PI, NaN, 1e-20 / 3] }]);
  assert.deepEqual(JSON.parse(JSON.stringify(data))[0].y, [3.14159, null, 3.33333e-21]);
});

test('a log axis takes its range in data units and says what it cannot draw', () => {
  const { data, layout } = plotLines([{ name: 'a', x: [1, 2, 3], y: [1, 0, -1] }], { logY: true, yRange: [1e-3, 10] });
  assert.deepEqual(layout.yaxis.range, [-3, 1]);
  assert.deepEqual(data[0].y, [1, null, null]);
  assert.match(layout.title.subtitle.text, /^2 values not drawn/);
});

test('a log axis holds every point and the top of its error bar, however long the bar', () => {
  const size = fc.double({ min: 1e-12, max: 1e6, noNaN: true });
  const property = fc.property(fc.array(fc.tuple(size, size), { minLength: 1 }), (points) => {
    const [y, error] = [0, 1].map((k) => points.map((point) => point[k]));
    const [low, high] = plotLines([{ name: 'a', x: grid(y.length), y, error }], { logY: true }).layout.yaxis.range;
    return Number.isFinite(low) && points.every(([v, e]) => low < Math.log10(v) && Math.log10(v + e) < high);
  });
  fc.assert(property, { seed: 1 });
});

test('a spread counts what it cannot draw, and keeps zeros in the quartiles', () => {
  const { data, layout } = plotSpread([{ name: 'a', values: [1, Infinity, 0, 2] }], { logY: true });
  assert.deepEqual(data[0].y, [1, 0, 2]);
  assert.deepEqual(data[0].selectedpoints, [0, 2]);
  assert.match(layout.title.subtitle.text, /^2 values not drawn/);
});

test('heatmaps share one scale, centred on zero when signed', () => {
  const scale = (...rows) => plotHeatmaps(rows.map((row) => ({ x: [0, 1], y: [0], z: [row] }))).layout.coloraxis;
  const [signed, positive] = [scale([-1, 0], [2, 3]), scale([1, 2], [3, 4])];
  assert.deepEqual([signed.cmin, signed.cmax, signed.colorscale[2]], [-3, 3, [0.5, '#f7f7f7']]);
  assert.deepEqual([positive.cmin, positive.cmax, positive.colorscale], [1, 4, 'Viridis']);
});

test('a spectrum reports eigenvalues that are infinite or out of view', () => {
  const eigenvalues = [-1, -50, -Infinity].map((re) => ({ re, im: 0 }));
  const { data, layout } = plotSpectrum({ eigenvalues }, { exact: [-1, { re: -2, im: 1 }], xRange: [-5, 1] });
  assert.deepEqual(
    [data[0].x, data[0].y, data[1].x],
    [
      [-1, -2],
      [0, 1],
      [-1, -50],
    ],
  );
  assert.match(layout.title.subtitle.text, /1 value not drawn.*1 outside/);
});

test('coefficients match by term name', () => {
  const model = (terms) => ({
    terms: Object.keys(terms).map((name) => ({ name })),
    coefficients: Object.values(terms),
  });
  const { data, layout } = plotCoefficients({ fit: model({ u: 1, u_xx: 2 }) }, { exact: model({ u_xx: 3, 'u^2': 4 }) });
  assert.deepEqual(layout.xaxis.ticktext, ['u', 'u<sub>xx</sub>', 'u<sup>2</sup>']);
  assert.deepEqual(
    data.map(({ y }) => y),
    [
      [1, 2, 0],
      [0, 3, 4],
    ],
  );
});

test('a long run is thinned with its values still on their coordinates', () => {
  const [{ x, y, z }] = plotRun(dataset(500, 600)).data;
  assert.ok(x.length <= 129 && y.length <= 101);
  assert.deepEqual(
    z,
    y.map((t) => x.map((position) => 1000 * t + position)),
  );
  const { data } = plotStates(dataset(500, 4));
  assert.deepEqual([data.length, data[0].name, data[6].name, data[6].y[1]], [7, 't = 0', 't = 499', 499001]);
});

test('bad input names its cause', () => {
  const rejects = (build, message) => assert.throws(build, { name: 'InputError', message });
  rejects(() => plotLines([]), /at least one series/);
  rejects(() => plotLines([{ name: 'a', x: [1], y: [1, 2] }]), /y of "a" has 2 entries, not 1/);
  rejects(() => plotLines([{ name: 'a', x: [1], y: [1] }], { logX: true, xRange: [0, 1] }), /above zero/);
  rejects(() => plotHeatmaps({ x: [0, 1], y: [0], z: [[1], [2]] }), /z has 2 entries/);
  rejects(() => plotRun(dataset(2, 2), { run: 1 }), /no run 1/);
});
