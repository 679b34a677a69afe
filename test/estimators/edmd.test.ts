import assert from 'node:assert/strict';
import { test } from 'node:test';
import { dataset, edmd, interval, median, pointValue, range } from '../../lib';
import { burgersErrors, burgersSpectrum } from '../../lib/cli/paperExperiments';
import { close } from '../close';

const domain = interval(0, 2 * Math.PI, { periodic: true, points: 16 });
const wave = (t) => domain.sample((x) => Math.exp(-0.1 * t) * Math.cos(x - 2 * t));
const waves = (times) => dataset(domain, [{ times, states: times.map(wave) }]);
const sensors = [0, 1, 2].map(pointValue);

test('dependent functionals give the true eigenvalues, no others, and a warning', () => {
  const spectrum = edmd(waves(range(0, 9).map((k) => k / 4)), sensors);
  close(
    spectrum.eigenvalues.flatMap(({ re, im }) => [re, im]),
    [-0.1, 2, -0.1, -2],
    1e-12,
  );
  assert.match(spectrum.warnings.join(), /rank 2/);
  const { re, im } = spectrum.eigenfunctional(0);
  const [before, after] = [5, 5.1].map((t) => [re(wave(t), domain), im(wave(t), domain)]);
  close(Math.hypot(...after) / Math.hypot(...before), Math.exp(-0.01), 1e-12);
  close(Math.sin(Math.atan2(after[1], after[0]) - Math.atan2(before[1], before[0])), Math.sin(0.2), 1e-12);
});

test('coarse sampling and a missing real logarithm are reported', () => {
  assert.match(edmd(waves(range(0, 9)), sensors).warnings.join(), /aliasing/);
  assert.match(edmd({ theta1: [[1]], theta2: [[-0.5]], samplingTime: 1 }).warnings.join(), /no real logarithm/);
});

test('bad input names its cause', () => {
  const good = { theta1: [[1], [2]], theta2: [[2], [4]], samplingTime: 1 };
  assert.throws(() => edmd({ ...good, theta2: [[2], [NaN]] }), /Row 1 of theta2 holds NaN/);
  assert.throws(() => edmd({ ...good, theta2: [[2]] }), /2x1 and theta2 is 1x1/);
  assert.throws(() => edmd({ ...good, samplingTime: -1 }), /sampling time is -1/);
  assert.throws(() => edmd(waves([0, 1, 2]), sensors), /2 pairs cannot determine 3 functionals/);
  assert.throws(() => edmd(waves([0, 1, 2, 4]), sensors), /time between snapshots varies/);
});

test('the Burgers eigenvalues are found, in the median over seeds 1 to 20', () => {
  const errors = range(1, 21).map((seed) => burgersErrors(burgersSpectrum(seed)));
  for (const a of range(0, 6)) close(median(errors.map((row) => row[a])), 0, a < 2 ? 1e-4 : 1e-2);
});
