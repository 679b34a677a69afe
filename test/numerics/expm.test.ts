import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { InputError } from '../../lib/numerics/errors';
import { expm } from '../../lib/numerics/expm';
import { assertClose, GENERAL, parse, rotation, squareMatrices } from './matrices';

test('agrees with scipy.linalg.expm', () => {
  const expected = parse(`48.85960321239612 -0.30901355300104727 50.489323121975765;
    2.3994748043275536 -3.874687937406647 10.843192966453229;
    29.116570510639818 -3.562895396650898 21.601733788332023`);
  assertClose(expm(GENERAL), expected);
});

test('agrees with closed forms', () => {
  assertClose(expm(new Matrix(3, 3)), Matrix.eye(3), 0);
  assertClose(expm(parse('0 -100; 100 0')), rotation(100));
  assertClose(expm(parse('0 1 0; 0 0 1; 0 0 0')), parse('1 1 0.5; 0 1 1; 0 0 1'));
  assertClose(expm(parse('1 1e12; 0 -1')), [
    [Math.E, 1e12 * Math.sinh(1)],
    [0, 1 / Math.E],
  ]);
});

test('exp(A) exp(−A) = I', () => {
  fc.assert(
    fc.property(squareMatrices, (entries) => {
      const a = Matrix.mul(entries, 4 / (entries.norm() || 1));
      assertClose(expm(a).mmul(expm(Matrix.mul(a, -1))), Matrix.eye(a.rows), 1e-11);
    }),
    { seed: 1 },
  );
});

test('bad input and overflow are refused', () => {
  for (const text of ['NaN', '1 2', '1000', '1e308 1e308; 1e308 1e308'])
    assert.throws(() => expm(parse(text)), InputError);
});
