import assert from 'node:assert/strict';
import { test } from 'node:test';
import { random } from '../../lib/numerics/random';
import { mean, median, pooledDeviation, quantile } from '../../lib/numerics/statistics';
import { range } from '../../lib/numerics/vector';
import { close } from '../close';

test('a seed fixes the numbers, and streams differ', () => {
  assert.equal(random(7).normal(), random(7).normal());
  assert.notEqual(random(7).uniform(), random(7, 'noise').uniform());
  assert.throws(() => random(0.5), /seed is 0.5/);
});

test('the first draws of consecutive seeds are uniform and unrelated', () => {
  const first = range(0, 20000).map((seed) => random(seed).uniform() - 0.5);
  close([mean(first), pooledDeviation([first])], [0, 12 ** -0.5], 0.007);
  close(12 * mean(first.slice(1).map((value, i) => value * first[i])), 0, 0.025);
});

test('normal draws have the Gaussian quantiles', () => {
  const draws = Float64Array.from({ length: 1e5 }, random(1).normal);
  close(
    [0.025, 0.5, 0.8413].map((p) => quantile(draws, p)),
    [-1.96, 0, 1],
    0.03,
  );
});

test('the median interpolates, and counts failures given as Infinity', () => {
  assert.equal(median([10, 1, 2, 3]), 2.5);
  assert.equal(median([1, Infinity, Infinity]), Infinity);
});
