import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { InputError } from '../../lib/numerics/errors';
import { Triangle } from '../../lib/numerics/triangle';
import { assertClose, integerMatrices, parse } from './matrices';

function triangleOf(a) {
  const triangle = new Triangle(a.columns);
  for (const row of a.to2DArray()) triangle.add(row);
  return triangle;
}

test('gives the R of a known decomposition', () => {
  assertClose(triangleOf(parse('12 -51 4; 6 167 -68; -4 24 -41')).toMatrix(), parse('14 21 -14; 0 175 -70; 0 0 35'));
});

test('RᵀR = AᵀA for any shape, with rows added, read midway or merged', () => {
  const shapes = fc.tuple(fc.integer({ min: 1, max: 260 }), fc.integer({ min: 1, max: 11 }));
  const pairs = shapes.chain(([m, n]) => fc.tuple(integerMatrices(m, n, 9), integerMatrices(3, n, 1)));
  fc.assert(
    fc.property(pairs, ([a, b]) => {
      const triangle = triangleOf(a);
      assertClose(triangle.toMatrix().transpose().mmul(triangle.toMatrix()), a.transpose().mmul(a));
      triangle.addRows(triangleOf(b).toMatrix());
      triangle.addRows(triangle.toMatrix());
      const r = triangle.toMatrix();
      assert.equal(triangle.rows, a.rows + 2 * a.columns);
      assertClose(r.transpose().mmul(r), a.transpose().mmul(a).add(b.transpose().mmul(b)).mul(2));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('scaling a column by 1e±200 scales only that column of R', () => {
  const scales = [1e200, 1e-200, 1, 1e-100, 1e100];
  const a = new Matrix(300, 5);
  a.apply((i, j) => a.set(i, j, Math.sin((i + 1) * (j + 1))));
  assertClose(triangleOf(a.clone().mulRowVector(scales)).toMatrix().divRowVector(scales), triangleOf(a).toMatrix());
});

test('many identical columns leave the last one intact', () => {
  const a = Matrix.ones(130, 61).setColumn(
    60,
    Array.from({ length: 130 }, (_, i) => i),
  );
  const r = triangleOf(a).toMatrix();
  assertClose(r.transpose().mmul(r), a.transpose().mmul(a));
});

test('bad rows are refused and change nothing', () => {
  const triangle = triangleOf(parse('3 4'));
  assert.throws(() => triangle.add([1]), InputError);
  assert.throws(() => triangle.add([1, NaN]), InputError);
  assert.throws(() => triangle.addRows(new Matrix(1, 3)), InputError);
  assert.throws(() => new Triangle(0), InputError);
  assert.equal(triangle.rows, 1);
  assertClose(triangle.toMatrix(), parse('3 4; 0 0'));
});
