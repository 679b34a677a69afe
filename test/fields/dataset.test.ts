import assert from 'node:assert/strict';
import { test } from 'node:test';
import { addNoise, dataset, interval, range, subsample } from '../../lib';
import { pooledDeviation } from '../../lib/numerics/statistics';
import { close } from '../close';

const line = interval(0, 1, { points: 2 });

test('bad snapshots are refused by position', () => {
  const make = (times, second) => () => dataset(line, [{ times, states: [[1, 2], second] }]);
  assert.throws(make([0, 1], [1, NaN]), /Snapshot 1 of run 0 holds NaN at index 1/);
  assert.throws(make([0, 1], [null, 1]), /holds null/);
  assert.throws(make([0, 1], [1, 2, 3]), /3 values where 2 are expected/);
  assert.throws(make([1, 1], [1, 2]), /sampling time must be above zero/);
  assert.throws(() => dataset(line, [], { boundary: 'periodic' }), /Only one of the boundary and the domain/);
  assert.throws(make([0], [1, 2]), /1 times and 2 snapshots/);
});

test('subsample keeps evenly spaced snapshots', () => {
  const data = dataset(line, [{ times: range(0, 10), states: range(0, 10).map((t) => [t, t]) }]);
  const [run] = subsample(data, { every: 3, pairsPerRun: 2 }).runs;
  assert.deepEqual(
    [run.times, run.states.map((state) => state[0])],
    [
      [0, 3, 6],
      [0, 3, 6],
    ],
  );
  assert.throws(() => subsample(data, { every: 10 }), /leaves no pair/);
});

test('noise scales with the standard deviation of the data and leaves the original alone', () => {
  const data = dataset(line, [{ times: range(0, 9000), states: range(0, 9000).map(() => [7, 13]) }]);
  const { states } = addNoise(data, { level: 0.1, seed: 1 }).runs[0];
  close(pooledDeviation(states.map(([a, b]) => [a - 7, b - 13])), 0.3, 0.006);
  close(data.runs[0].states[5], [7, 13], 0);
});
