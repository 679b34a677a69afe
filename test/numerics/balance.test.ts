import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { balance, unbalance } from '../../lib/numerics/balance';
import { GENERAL, parse, squareMatrices } from './matrices';

test('balancing is undone without rounding', () => {
  fc.assert(
    fc.property(squareMatrices, (entries) => {
      const a = entries.clone().mulRowVector(entries.getRow(0).map((_, j) => 1e-7 ** j));
      const balanced = balance(a);
      assert.deepEqual(unbalance(balanced.matrix, balanced).to2DArray(), a.to2DArray());
    }),
    { seed: 1 },
  );
});

test('a change of units is removed', () => {
  const units = [1e60, 1, 1e-60];
  assert.ok(balance(GENERAL.clone().mulRowVector(units).divColumnVector(units)).matrix.norm() < 3 * GENERAL.norm());
});

test('a permuted triangle becomes upper triangular', () => {
  const { matrix } = balance(parse('1 0 1; 1 2 1; 0 0 3'));
  assert.deepEqual([matrix.get(1, 0), matrix.get(2, 0), matrix.get(2, 1)], [0, 0, 0]);
});
