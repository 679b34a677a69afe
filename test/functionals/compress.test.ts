import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { compress, edmd, random, range } from '../../lib';
import { close } from '../close';

const chunkOf = (rows, { normal }, columns = 3) => ({
  theta1: range(0, rows).map(() => range(0, columns).map(normal)),
  theta2: range(0, rows).map(() => range(0, columns).map(normal)),
  samplingTime: 0.5,
});

test('however pairs are cut into chunks and merged, K is that of all of them', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 2, max: 300 }), { minLength: 2, maxLength: 5 }), fc.nat(), (sizes, seed) => {
      const source = random(seed);
      const chunks = sizes.map((rows) => chunkOf(rows, source));
      const merged = compress([structuredClone(compress(chunks.slice(0, 1))), compress(chunks.slice(1))]);
      assert.ok(merged.theta1.length <= 6);
      close(
        edmd(merged).K.to1DArray(),
        solve(new Matrix(chunks.flatMap((c) => c.theta1)), new Matrix(chunks.flatMap((c) => c.theta2))).to1DArray(),
        1e-9,
      );
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('too few pairs and unlike chunks are refused', () => {
  assert.throws(() => edmd(compress([chunkOf(2, random(1))])), /2 pairs cannot determine 3/);
  assert.throws(() => compress([chunkOf(5, random(1)), chunkOf(5, random(1), 4)]), /chunks differ/);
  assert.throws(() => compress([]), /no chunk/);
});
